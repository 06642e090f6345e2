"""Reading the emission factors: fuels, each state's static factors, and the two forecasts."""

from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.lcac.inputs import Factors, Fuel, StateFactors
from xlmodel.models.lcac.reading.entered import CellValue, as_number, as_text
from xlmodel.models.lcac.reading.layout import Layout, labels
from xlmodel.models.lcac.sheets.grid_emission_forecast import lifetime_averages, yearly_rates
from xlmodel.workbook.address import Area, Cell, cell_key, key_position
from xlmodel.workbook.book import Sheet


def _run_down(sheet: Sheet, row: int, column: int) -> list[str]:
    """The texts from a cell down to the first cell that holds none."""
    values = (sheet.value(below, column) for below in count(row))
    return [str(value) for value in takewhile(lambda value: isinstance(value, str) and value, values)]


def fuel_cells(layout: Layout) -> dict[str, Cell]:
    """Each fuel's factor, by the fuel's name. A note under the table has no unit, and is left out."""
    name, top, column = layout.electricity
    sheet = layout.book[name]
    return {
        fuel: Cell(name, row, column + 1)
        for row, fuel in enumerate(_run_down(sheet, top + 1, column), top + 1)
        if sheet.value(row, column + 2) or cell_key(row, column + 1) in sheet.values.keys() | sheet.formulas
    }


@dataclass(frozen=True)
class StaticTable:
    """'Grid Emissions'. `corner` is its heading State."""

    corner: Cell
    baselines: list[str]
    rows: dict[str, int]


def find_static_table(layout: Layout) -> StaticTable | None:
    for sheet in layout.sheets_named("gridemissions"):
        for row, column, text in labels(sheet, 20) if sheet is not layout.co2.sheet else ():
            if text == "state":
                headings = takewhile(bool, (as_text(sheet.value(row, c)) for c in count(column + 1)))
                states = {state: r for r, state in enumerate(_run_down(sheet, row + 1, column), row + 1)}
                return StaticTable(Cell(sheet.name, row, column), list(headings), states)
    return None


@dataclass(frozen=True)
class ForecastTable:
    """One forecast: the states, the area of their lifetime averages, and that of their yearly rates."""

    sheet: Sheet
    states: list[str]
    averages: Area
    yearly: Area | None

    def typed(self) -> Array:
        """True where a lifetime average is not a formula."""
        formulas, (top, left, bottom, right) = self.sheet.formulas, self.averages
        rows = (range(cell_key(row, left), cell_key(row, right) + 1) for row in range(top, bottom + 1))
        return np.array([[key not in formulas for key in keys] for keys in rows])

    def read(self) -> dict[str, Array]:
        """Each state's yearly rates. Where an average was typed over, they are the rates that give it."""
        stored = self.sheet.numbers(self.averages)
        if self.yearly is None:
            return dict(zip(self.states, map(yearly_rates, np.nan_to_num(stored))))
        yearly = np.nan_to_num(self.sheet.numbers(self.yearly))
        computed = lifetime_averages(yearly)
        averages = np.where(self.typed(), np.nan_to_num(stored), computed)
        for edited in np.flatnonzero((averages != computed).any(axis=1)):
            yearly[edited] = yearly_rates(averages[edited])
        return dict(zip(self.states, yearly))


def find_forecasts(layout: Layout) -> list[ForecastTable]:
    """The average forecast and then the marginal one. Each is headed by the years 1, 2, 3 and so on."""
    sheet = layout.sheets_named("forecast")[0]
    values = sheet.values
    starts: dict[int, list[int]] = {}
    for key in sorted(key for key, value in values.items() if value == 1.0 and values.get(key + 1) == 2.0):
        row, column = key_position(key)
        starts.setdefault(row, []).append(column)
    tables = []
    for row, (left, *others) in starts.items():
        years = next(n for n in count(1) if sheet.value(row, left + n) != n + 1)
        if states := _run_down(sheet, row + 1, left - 1):
            area = Area(row + 1, left, row + len(states), left + years - 1)
            tables.append(
                ForecastTable(sheet, states, area, area.shifted(0, others[0] - left) if others else None)
            )
    return tables[:2]


def read_factors(layout: Layout, value: CellValue, static: StaticTable | None, fallback: int) -> Factors:
    fuels = tuple(Fuel(name, as_number(value(cell)) or 0.0) for name, cell in fuel_cells(layout).items())
    if static is None:
        return Factors(fuels)
    forecasts = [table.read() for table in find_forecasts(layout)]
    sheet, _, left = static.corner
    columns = range(left + 1, left + 1 + len(static.baselines))
    states = tuple(
        StateFactors(
            state,
            tuple(as_number(value(Cell(sheet, row, column))) for column in columns),
            *(yearly.get(state) for yearly in forecasts),
        )
        for state, row in static.rows.items()
    )
    return Factors(
        fuels, tuple(static.baselines), states, columns.index(fallback) if fallback in columns else 0
    )
