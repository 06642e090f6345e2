"""Variable Meta-analysis, and the statistics boxes of Advanced Controls, to `Variable`s."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.sheets.variable_meta_analysis import statistics
from xlmodel.models.rrs.sources.inputs import Estimate, Variable
from xlmodel.models.rrs.sources.layout import as_name, is_yes
from xlmodel.workbook.address import Area
from xlmodel.workbook.book import Sheet, Workbook
from xlmodel.workbook.values import Value

META_ANALYSIS = "Variable Meta-analysis"

# Columns of a table.
SOURCE, RAW, CONVERTED, UNIT, WEIGHT, EXCLUDE, DATA, CORRECTED, MULTIPLE, LOW_SWITCH = (
    3,
    10,
    12,
    13,
    14,
    17,
    18,
    19,
    21,
    24,
)


@dataclass(frozen=True, eq=False)
class MetaTable:
    """A table of a meta-analysis sheet. `rows` holds the row of each estimate."""

    sheet: str
    variable: Variable
    first_row: int
    average_row: int
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Box:
    """The statistics under an input: the dataset's name, mean, high, low, two switches and a count."""

    title: str
    input: str
    row: int  # of the dataset's name
    column: int
    users_own: bool
    corrected: bool


def _number(value: Value) -> float | None:
    return value if isinstance(value, float) else None


def folded(title: str) -> str:
    return " ".join(title.casefold().split())


def datasets(book: Workbook) -> tuple[Sheet | None, Sheet | None]:
    """Drawdown's sheet and the user's. Which is which depends on whether the raw data were erased."""
    plain, erased = book.find(META_ANALYSIS), book.find(f"{META_ANALYSIS}-DD")
    return (erased, plain) if erased else (plain, book.find(f"{META_ANALYSIS}-Open"))


def meta_tables(sheet: Sheet, controls: Sheet) -> list[MetaTable]:
    """Each table that has estimates or statistics. On a `-DD` sheet only the statistics were left."""
    last = sheet.extent[0]
    limit = next((_number(k) for label, k in sheet.rows("Z30:AA40") if "omitted" in as_name(label)), None)
    values = np.full(last + 1, np.nan)  # by row
    if last and not sheet.name.endswith("-DD"):
        raw, converted = (sheet.numbers(Area(1, column, last, column))[:, 0] for column in (RAW, CONVERTED))
        values[1:] = np.where(np.isnan(converted), raw, converted)
    tables, header = [], 0
    for row in range(1, last + 1):
        label = sheet.value(row, EXCLUDE)
        if label == "Exclude Data?":
            header = row
        elif label == "Average" and header:
            estimates = _estimates(sheet, header + 1, values[header + 1 : row])
            if estimates or _number(sheet.value(row, CORRECTED)) is not None:
                tables.append(_table(sheet, header, row, estimates, 3.0 if limit is None else limit))
            header = 0
    return [_with_low_rule(table, controls) for table in tables]


def _with_low_rule(table: MetaTable, controls: Sheet) -> MetaTable:
    """Which of the two low corrections a weighted table has, by its Low or that cell's copy in a box."""
    variable = table.variable
    if not (variable.estimates and variable.weighted and variable.low_correction):
        return table
    own_boxes = (box for box in boxes(controls) if folded(box.title) == folded(variable.name))
    shown = [variable.low, *(_number(controls.value(box.row + 3, box.column)) for box in own_boxes)]
    variant = replace(variable, low_from_products=True)
    low = statistics(variant).low
    if low != statistics(variable).low and np.isclose(np.array(shown, dtype=float), low, 1e-9, 0).any():
        return replace(table, variable=variant)
    return table


def _table(
    sheet: Sheet, header: int, average: int, estimates: dict[int, Estimate], outlier_sd: float
) -> MetaTable:
    below = [row[0] for row in sheet.rows(Area(average + 6, DATA, average + 11, DATA))]
    mean, high, low = (_number(sheet.value(average + step, CORRECTED)) for step in range(3))
    title_row = next((row for row in (header - 1, header - 2) if _number(sheet.value(row, 1))), header - 2)
    variable = Variable(
        name=as_name(sheet.value(title_row, SOURCE)).strip(),
        unit=as_name(sheet.value(header + 1, UNIT)).strip(),
        mean=mean,
        high=high,
        low=low,
        weighted="Use weight?" in below[:-1] and is_yes(below[below.index("Use weight?") + 1]),
        outlier_sd=outlier_sd,
        high_sd=_number(sheet.value(average + 1, MULTIPLE)) or 0.0,
        low_sd=_number(sheet.value(average + 2, MULTIPLE)) or 0.0,
        low_correction=is_yes(sheet.value(average + 2, LOW_SWITCH)),
        estimates=tuple(estimates.values()),
    )
    return MetaTable(sheet.name, variable, header + 1, average, tuple(estimates))


def _estimates(sheet: Sheet, first: int, values: Array) -> dict[int, Estimate]:
    """By row. `values` are the table's figures: converted where that was done, and else raw."""
    if np.isnan(values).all():
        return {}
    weight = sheet.numbers(Area(first, WEIGHT, first + len(values) - 1, WEIGHT))[:, 0]
    # A weight with no figure beside it still counts in the sum of the weights.
    return {
        first + i: Estimate(
            value=float(values[i]),
            source=as_name(sheet.value(first + i, SOURCE)).strip(),
            weight=None if np.isnan(weight[i]) else float(weight[i]),
            excluded=is_yes(sheet.value(first + i, EXCLUDE)),
        )
        for i in np.flatnonzero(~np.isnan(values) | ~np.isnan(weight)).tolist()
    }


def boxes(controls: Sheet) -> Iterator[Box]:
    """The statistics boxes, which stand one or two rows under their inputs."""
    edition = layout.edition_of(controls)
    cells = {
        position: ""
        for titles in layout.ADDITIONAL_TITLES
        for position in layout.control_area(titles, edition).shifted(2).positions()
    }
    for name, control in layout.INPUT_CELLS.items():
        if control.sheet == layout.CONTROLS and not control.choices:
            cells[layout.input_range(name, edition).area[:2]] = name
    for name in ("conventional_revenue", "solution_revenue"):
        if area := layout.titled_area(controls, name):
            cells[area[:2]] = name
    for (row, column), name in sorted(cells.items()):
        for top in (row + 1, row + 2):
            dataset = folded(as_name(controls.value(top, column)))
            if dataset.endswith(" data") and dataset.startswith(("project drawdown", "reference", "user")):
                title = as_name(controls.value(row - 2, column)).strip()
                corrected = as_name(controls.value(top + 4, column)).strip().upper() != "N"
                yield Box(title, name, top, column, dataset.startswith("user"), corrected)


def read_variables(book: Workbook, controls: Sheet) -> tuple[Variable, ...]:
    """The variables that have statistics. Rounded exports have only the boxes, and no estimates."""
    drawdown, own = datasets(book)
    found = list(boxes(controls))
    tables = {
        False: _by_title(drawdown, controls),
        True: _by_title(own, controls) if any(box.users_own for box in found) else {},
    }
    variables = []
    for box in found:
        mean, high, low = (_number(controls.value(box.row + step, box.column)) for step in (1, 2, 3))
        table = tables[box.users_own].get(folded(box.title), Variable(box.title))
        if mean is not None:
            variables.append(
                replace(table, input=box.input, corrected=box.corrected, mean=mean, high=high, low=low)
            )
    boxed = {folded(box.title) for box in found}
    for title, table in tables[False].items():
        if title not in boxed and table.mean is not None:
            variables.append(replace(table, input="current_adoption" if title == "current adoption" else ""))
    return tuple(map(_one_account, variables))


def _by_title(sheet: Sheet | None, controls: Sheet) -> dict[str, Variable]:
    return {
        folded(table.variable.name): table.variable
        for table in reversed(meta_tables(sheet, controls) if sheet else [])
    }


def _one_account(variable: Variable) -> Variable:
    """The estimates if they give the statistics that the workbook shows, and else those statistics."""
    if variable.estimates:
        ours = statistics(variable)
        shown = np.array([variable.mean, variable.high, variable.low], dtype=float)
        if np.allclose([ours.mean, ours.high, ours.low], shown, rtol=1e-9, atol=0):
            return replace(variable, mean=None, high=None, low=None)
    return Variable(variable.name, variable.input, variable.unit, variable.mean, variable.high, variable.low)
