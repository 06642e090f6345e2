"""What `xlmodel run` prints."""

from dataclasses import asdict
from typing import Any

import click
import numpy as np

from xlmodel.api.run import Run
from xlmodel.batch.summary import DEFAULT_PERCENTILES
from xlmodel.cli.output import print_table, shown

JSON_VERSION = 1

_DIGITS = 6
_CASES_SHOWN = 6
_ITEMS_ACROSS = 6
_ROWS_SHOWN = 100


def run_as_json(run: Run) -> dict[str, Any]:
    figures = run.results.figures
    return {
        "version": JSON_VERSION,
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
        _print_one_case({name: values.tolist()[0] for name, values in run.columns.items()}, run)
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


def _print_one_case(figures: dict[str, Any], run: Run) -> None:
    """Figures named "item|column" make a grid, with its longer side down the page."""
    single = [[name, value, run.units.get(name, "")] for name, value in figures.items() if "|" not in name]
    grid: dict[str, dict[str, Any]] = {}
    units: dict[str, str] = {}
    for name, value in figures.items():
        item, bar, column = name.rpartition("|")
        if bar:
            grid.setdefault(item, {})[column] = value
            units[column] = run.units.get(name, "")
    if single:
        _print(["figure", "value", "unit"], single)
    if single and grid:
        click.echo()
    if grid and len(grid) < len(units) and len(grid) <= _ITEMS_ACROSS:
        rows = [
            [column, *(cells.get(column) for cells in grid.values()), unit] for column, unit in units.items()
        ]
        _print(["figure", *grid, "unit"], rows)
    elif grid:
        header = [f"{column} [{unit}]" if unit else column for column, unit in units.items()]
        _print(["name", *header], [[item, *map(cells.get, units)] for item, cells in grid.items()])


def _print(header: list[str], rows: list[list[Any]]) -> None:
    def rounded(value: Any) -> Any:
        return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value

    print_table(list(map(shown, header)), [list(map(rounded, row)) for row in rows[:_ROWS_SHOWN]])
    if len(rows) > _ROWS_SHOWN:
        click.echo(f"... and {len(rows) - _ROWS_SHOWN:,} more rows, which -o and --json give.")
