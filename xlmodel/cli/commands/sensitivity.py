"""`xlmodel sensitivity`."""

from collections.abc import Mapping, Sequence
from typing import Any

import click
from click.core import ParameterSource

from xlmodel.cli import studies
from xlmodel.cli.output import json_option, print_json, print_table, progress, shown

_MONTE_CARLO_OPTIONS = ("distribution", "sampler", "seed", "percentiles")
_MOST_RESULTS = 6
_MOST_VARIABLES = 15


@click.command()
@click.argument("source")
@click.option("--scenario", metavar="NAME", help="Start from this saved entry of the workbook.")
@studies.pairs_option("--set", "changes", "NAME=VALUE", "Change an input, and hold it there.")
@studies.pairs_option(
    "--range", "ranges", "NAME=LOW:HIGH", "Vary these inputs, in place of those that the model gives ranges."
)
@click.option("--result", "results", multiple=True, metavar="NAME", help="Only this result.")
@click.option("--output", "-o", metavar="FILE", help="Write the table: .csv, .xlsx or .parquet.")
@click.option("--plot", metavar="FILE", help="Draw a tornado chart or histograms: .png, .svg or .pdf.")
@click.option("--samples", "-n", type=click.IntRange(1), help="Make a Monte Carlo run of this many cases.")
@click.option(
    "--distribution",
    type=click.Choice(["uniform", "triangular", "normal"]),
    default="uniform",
    show_default=True,
    help="How a Monte Carlo run draws from low and high.",
)
@studies.sampling_options
@json_option
def command(
    source: str, output: str | None, plot: str | None, samples: int | None, as_json: bool, **options: Any
) -> None:
    """Put each uncertain input at its low and high, or draw them all in a Monte Carlo run.

    SOURCE is a model's workbook, an export zip, an inputs file, or a model's name for its defaults.
    """
    from xlmodel.api.sensitivity import MonteCarlo, Sensitivity, monte_carlo, sensitivity
    from xlmodel.api.study_files import check_files

    check_files([source], output, plot, samples or 0)
    found: Sensitivity | MonteCarlo
    if samples is None:
        for name in _MONTE_CARLO_OPTIONS:
            if click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT:
                raise click.UsageError(f"--{name} is for a Monte Carlo run. Add --samples")
            del options[name]
        found = sensitivity(source, **options)
    else:
        with progress("case") as advance:
            found = monte_carlo(source, samples=samples, progress=advance, **options)
    if output is not None:
        found.save(output)
    if plot is not None:
        from xlmodel.plots.style import save_figure

        save_figure(found.plot(), plot)
    if isinstance(found, Sensitivity):
        _report_swings(found.columns, as_json, max(_MOST_RESULTS, len(options["results"])))
    elif as_json:
        spreads = studies.spreads_as_json(found.spreads)
        print_json({"cases": samples, "outputs": spreads})
    else:
        shown_spreads = [each for each in found.spreads if options["results"] or not each.is_constant]
        studies.print_spreads(shown_spreads or found.spreads)


def _report_swings(columns: Mapping[str, Sequence[Any]], as_json: bool, most: int) -> None:
    from xlmodel.batch.sensitivity import moving_rows, table_rows

    if as_json:
        print_json({"rows": table_rows(columns)})
        return
    by_result = moving_rows(columns)
    shown_columns = ("variable", "low", "base", "high", "result_at_low", "result_at_high", "swing")
    for result, rows in list(by_result.items())[:most]:
        base = f"{shown(rows[0]['result_at_base'], 6)} {rows[0]['result_unit']}".strip()
        click.echo(shown(f"{result}: {base}"))
        lines = [[studies.rounded(row[name]) for name in shown_columns] for row in rows[:_MOST_VARIABLES]]
        print_table([name.replace("_", " ") for name in shown_columns], lines, "  ")
        if len(rows) > len(lines):
            click.echo(f"  and {len(rows) - len(lines):,} lesser variables")
        click.echo()
    if len(by_result) > most:
        click.echo(f"{len(by_result) - most:,} more results move: see --result, --output or --json.")
    if not by_result:
        click.echo("No variable moves any result.")
