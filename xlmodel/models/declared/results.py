"""A declared model's outputs: as the tables that `verify` compares, and as the results that `run` reports."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from xlmodel.models.declared.layout import Layout, shown_rows
from xlmodel.models.declared.model import YEARS, Block, Model
from xlmodel.models.inputs_edit import case_count, list_inputs, refuse_nan, with_changes
from xlmodel.models.inputs_schema import joined
from xlmodel.models.port import Results, Series, Table
from xlmodel.workbook.address import a1

# A part holds every year of every record, so many cases are computed a few at a time.
_VALUES_AT_ONCE = 8_000_000


def tables_of(layout: Layout) -> Iterator[Table]:
    parts = layout.model.calculate(layout.inputs)
    earlier: list[str] = []
    for block in layout.model.blocks:
        if block.rows and layout.length(block.rows) == 0:
            continue
        yield from _label_tables(layout, block)
        for name, output in block.outputs.items():
            key, part = joined(block.key, name), parts[block.key]
            area = layout.places[key].area
            larger = output.difference_of
            scale = np.max(np.abs(getattr(part, larger))) if isinstance(larger, str) else larger
            values = np.reshape(getattr(part, name), (area.height, area.width))
            yield Table(key, block.sheet, a1(area.top, area.left), values, scale, precedents=tuple(earlier))
            earlier.append(key)


def _label_tables(layout: Layout, block: Block) -> Iterator[Table]:
    """The formulas that repeat years and inputs beside the outputs."""
    if block.rows:
        labels = layout.years if block.rows == YEARS else _field(layout.records(block.rows), "name")
        yield Table(joined(block.key, "labels"), block.sheet, a1(*layout.labels(block).area[:2]), labels)
    rows = shown_rows(block)
    for name, output in block.outputs.items():
        key = joined(block.key, name)
        for shown in ("name", *output.shown) if output.each else ():
            corner = a1(rows[shown], layout.places[key].area.left)
            yield Table(
                joined(key, shown), block.sheet, corner, _field(layout.records(block.across), shown)[None]
            )


def _field(records: tuple[Any, ...], name: str) -> Any:
    return np.array([getattr(record, name) for record in records], dtype=object)


def results_of(model: Model[Any], inputs: Any) -> Results:
    for entry in list_inputs(inputs).values():
        refuse_nan(entry.value, entry)  # in these models a blank is None
    count = case_count(inputs)
    results = _results(Layout(model, inputs), ()) if count is None else _in_pieces(model, inputs, count)
    return replace(results, notes=model.notes(inputs, results.figures))


def _in_pieces(model: Model[Any], inputs: Any, count: int) -> Results:
    cases = {
        entry.name: entry.value
        for entry in list_inputs(inputs).values()
        if entry.takes_cases and np.size(entry.value) > 1
    }
    pieces = []
    per_case = sum(place.area.height * place.area.width for place in Layout(model, inputs).places.values())
    at_once = max(2, _VALUES_AT_ONCE // per_case)
    for start in range(0, count, at_once):
        stop = min(count, start + at_once)
        some = with_changes(inputs, {name: values[start:stop] for name, values in cases.items()})
        pieces.append(_results(Layout(model, some), (stop - start,)))
    first = pieces[0]
    figures = {name: np.concatenate([piece.figures[name] for piece in pieces]) for name in first.figures}
    series = [
        replace(each, values=np.concatenate([piece.series[index].values for piece in pieces]))
        for index, each in enumerate(first.series)
    ]
    return Results(figures, first.units, series)


def _results(layout: Layout, cases: tuple[int, ...]) -> Results:
    parts = layout.model.calculate(layout.inputs)
    figures: dict[str, Any] = {}
    units: dict[str, str] = {}
    series = []

    def copied(values: Any, *shape: int) -> Any:
        """For every case, and with no hold on the larger array that it may be a view of."""
        return np.array(np.broadcast_to(values, (*cases, *shape)), dtype=float)[()]

    for block in sorted(layout.model.blocks, key=lambda block: bool(block.rows)):
        for name, output in block.outputs.items():
            values = getattr(parts[block.key], name)
            if not block.rows:
                figures[name], units[name] = copied(values), output.unit
            elif block.reported:
                for index, record in enumerate(layout.records(block.rows)):
                    key = f"{record.name}|{name}"
                    figures[key], units[key] = copied(values[..., index]), output.unit
            elif output.series:
                records = enumerate(layout.records(block.across)) if output.each else ()
                stem = f"{block.series}|{output.series}" if block.series else output.series
                named = {f"{stem}|{record.name}": values[..., index] for index, record in records}
                series += [
                    Series(variable, output.unit, layout.years, copied(yearly, len(layout.years)))
                    for variable, yearly in (named or {stem: values}).items()
                ]
    return Results(figures, units, series)
