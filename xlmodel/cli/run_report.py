"""What `xlmodel run` prints."""

from dataclasses import asdict
from typing import Any

import click
import numpy as np

from xlmodel.api.run import Run
from xlmodel.batch.summary import DEFAULT_PERCENTILES
from xlmodel.cli.output import print_table, shown

_DIGITS = 6
_CASES_SHOWN = 6
_ITEMS_ACROSS = 6
_ROWS_SHOWN = 100


def run_as_json(run: Run) -> dict[str, Any]:
    figures = run.results.figures
    return {
        "model": run.model,
        "cases": run.cases,
        "varied": {name: values for name, values in run.columns.items() if name not in figures},
        "figures": {name: run.columns[name] if run.cases else run.columns[name][0] for name in figures},
        "units": dict(run.units),
        "series": [
            {**vars(each), "years": np.asarray(each.years, int), "values": np.asarray(each.values)}
            for each in run.results.series
        ],
        "notes": [asdict(note) for note in run.notes],
    }


def print_run(run: Run) -> None:
    if run.cases is None:
        _print_one_case(run)
    elif run.cases <= _CASES_SHOWN:
        rows = [[name, *values.tolist(), run.units.get(name, "")] for name, values in run.columns.items()]
        _print(["figure", *(f"case {case + 1}" for case in range(run.cases)), "unit"], rows)
    else:
        rows = [
            [name, *_spread(run.columns[name]), run.units.get(name, "")]
            for name in run.results.figures
            if run.columns[name].dtype.kind in "fi"
        ]
        _print(["figure", "mean", *(f"p{each:g}" for each in DEFAULT_PERCENTILES), "missing", "unit"], rows)
        varied = len(run.columns) - len(run.results.figures)
        click.echo(f"\n{run.cases:,} cases, with {varied} input{'s' * (varied != 1)} varied.")


def _spread(values: Any) -> list[Any]:
    known = values[np.isfinite(values)]
    statistics = [known.mean(), *np.percentile(known, DEFAULT_PERCENTILES)] if len(known) else [np.nan] * 4
    return [*map(float, statistics), len(values) - len(known)]


def _print_one_case(run: Run) -> None:
    """Figures by item make a grid, with a few items across the page or many down it."""
    names = run.results.figures
    single = [
        [name, *run.columns[name].tolist(), run.units.get(name, "")] for name in names if "|" not in name
    ]
    units = {name.rpartition("|")[2]: run.units.get(name, "") for name in names if "|" in name}
    items, *columns = run.item_columns.values()
    if single:
        _print(["figure", "value", "unit"], single)
    if single and items:
        click.echo()
    if 0 < len(items) <= min(_ITEMS_ACROSS, len(columns) - 1):
        rows = [[name, *column, unit] for (name, unit), column in zip(units.items(), columns)]
        _print(["figure", *items, "unit"], rows)
    elif items:
        header = [f"{name} [{unit}]" if unit else name for name, unit in units.items()]
        _print(["item", *header], list(map(list, zip(items, *columns))))


def _print(header: list[str], rows: list[list[Any]]) -> None:
    def rounded(value: Any) -> Any:
        return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value

    print_table(list(map(shown, header)), [list(map(rounded, row)) for row in rows[:_ROWS_SHOWN]])
    if len(rows) > _ROWS_SHOWN:
        click.echo(f"... and {len(rows) - _ROWS_SHOWN:,} more rows, which the result files and --json hold.")
