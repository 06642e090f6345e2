"""Where things sit in an LCAC workbook. Columns move between versions, so all is found by its label."""

import re
import unicodedata
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

from xlmodel.errors import XlmodelError
from xlmodel.formula.parser import parse
from xlmodel.formula.shift import formula_at, relative_form, shifted
from xlmodel.formula.tree import Ref, walk
from xlmodel.models.lcac.inputs import NUMBER_ENTRIES, TEXT_ENTRIES
from xlmodel.workbook.address import ROW_STEP, Cell, cell_key, key_position
from xlmodel.workbook.book import Sheet, Workbook

# Each pattern is matched with the start of a heading's letters and digits. They allow for the
# workbook's own misspellings.
_HEADINGS = {
    "name": r"(assessmentrecommendations?|recommendations?|measures?)(name|title)?$",
    "pillar": r".*(pillar|category)$",
    "primary_source": "primaryenergysource",
    "secondary_source": "secondaryenergysource",
    "switched_source": "switchedenergysource",
    "electricity_saved": "(annual)?electricitysav",
    "primary_fuel_saved": "(annual)?primary.*fuelsav",
    "secondary_fuel_saved": "(annual)?secondary.*fuelsav",
    "switched_consumption": "(annual)?switchedfuel.*consumption",
    "switched_cost": "(annual)?switchedfuel.*cost",
    "electricity_cost_saved": "(annual)?electricitycostsav",
    "fuel_cost_saved": "(annual)?(nonelectricity)?fuelcostsav",
    "implementation_cost": "(implementation|investment|capital)cost",
    "om_cost": "(annual)?(fixed)?(operation|om)",
    "discount_rate": "discountrate",
    "lifetime": "(project)?lifetime(years?|yrs?)?$",
    "electricity_escalation": "electricity.*escalation",
    "fuel_escalation": "(nonelectricity)?fuel.*escalation",
    "carbon_escalation": "carbon.*escalation",
    "primary_factor": "primary.*emission",
    "secondary_factor": "secondary.*emission",
    "switched_factor": "switchedfuelemission",
    "average_factor": "projectlifetimeaverage",
    "marginal_factor": "projectlifetime.*(lrmer|marginal)",
    "electricity_factor": "annualizedelectricityemission",
    "effective_electricity_saved": "ef+ectiveavoidedelectricityconsumption",
    "effective_fuel_saved": "ef+ectiveavoided(fossil|fuel).*consumption",
    "effective_switched_consumption": "ef+ectiveswitched.*consumption",
    "effective_electricity_cost_saved": "ef+ectiveelectricitycost",
    "effective_fuel_cost_saved": "ef+ective(fossil)?fuelcost",
    "effective_switched_cost": "ef+ectiveswitched.*cost",
    "electricity_emissions": "ef+ectiveavoidedelectricityemission",
    "fuel_emissions": "ef+ectiveavoided(fossil|fuel).*emission",
    "switched_emissions": "ef+ectiveswitched.*emission",
    "annualized_cost": "annualizedtotalcost",
    "avoided_co2e": "annual(ized)?avoided(co2|carbon|emission)",
    "carbon_saved": "annualcarboncostsav",
    "pwf": "presentworthfactor",
    "spwf": "seriespresentworthfactor",
    "electricity_espwf": "escalatedspwfforelectricity",
    "fuel_espwf": "escalatedspwffor(naturalgas|fuel)",
    "carbon_espwf": "escalatedspwfforcarbon",
    "decline_sum": "escalatedspwfforcustom",
    "switched_espwf": "applicableespwf",
    "present_value": "presentvalueof",
    "lcac": "levelizedcostofavoided",
    "energy_mmbtu": "annual(ized)?conservedenergy(?!.*wh)",
    "energy_mwh": "annual(ized)?conservedenergy.*mwh",
    "lcce_mmbtu": "levelizedcostofconservedenergy(?!.*wh)",
    "lcce_mwh": "levelizedcostofconservedenergy.*mwh",
}
_HEADING = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _HEADINGS.items()))

_RIGHT, _BELOW = ((0, 1), (0, 2), (0, 3)), ((1, 0), (2, 0))
_SETTINGS = {
    "custom_factor": (r"\d?customelectricityemissions?factor(?!deesc)", _RIGHT),
    "de_escalation": (r"\d?customelectricity.*deescalation", _RIGHT),
    "state": ("state(select|$)", _BELOW),
    "baseline": ("baselineyear", _BELOW),
    "forecast": (r"\d?(select)?temporalvariation", _RIGHT),
    "clean_share": (r"\d?cleanelectricityshare", _RIGHT),
    "carbon_price": (r"\d?(additionalcostof(co2|carbon)|carbon(price|cost)t?(co2e?)?$)", _RIGHT),
}
ENTRIES = (*TEXT_ENTRIES, *NUMBER_ENTRIES)
_HEADER_WITHIN_ROWS = 100
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_TOTAL = re.compile(r"\b(SUM|SUBTOTAL|AVERAGE)\([^)]*?([A-Z]+)\$?\d+:\$?\2\$?\d+")


def squeezed(label: object) -> str:
    """A label's letters and digits, in lower case. Anything but text gives none."""
    if not isinstance(label, str):
        return ""
    return _NOT_ALPHANUMERIC.sub("", unicodedata.normalize("NFKC", label).casefold())


def labels(sheet: Sheet, above_row: int = _HEADER_WITHIN_ROWS) -> list[tuple[int, int, str]]:
    """The row, column and squeezed text of each text that is typed near the top of a sheet."""
    end, formulas = cell_key(above_row, 0), sheet.formulas
    keys = sorted(k for k, v in sheet.values.items() if k < end and type(v) is str and k not in formulas)
    return [(*key_position(key), squeezed(sheet.values[key])) for key in keys]


def references(sheet: Sheet, row: int, column: int) -> list[Cell]:
    """The single cells that a cell's formula names, in the order in which it names them."""
    formula = sheet.formulas.get(cell_key(row, column))
    if formula is None:
        return []
    try:
        tree = parse(formula.text, *key_position(formula.origin))
    except XlmodelError:
        return []
    return [
        Cell((node.prefix and node.prefix.sheet) or sheet.name, *node.first.at(row, column))
        for node in walk(tree)
        if isinstance(node, Ref) and node.last is None
    ]


@dataclass(frozen=True)
class MeasureTable:
    """A sheet's table of measures. `columns` gives each known column's number."""

    sheet: Sheet
    header_row: int
    columns: dict[str, int]
    _usual: dict[str, tuple[int, str] | None] = field(default_factory=dict)

    @cached_property
    def computed(self) -> list[str]:
        return [role for role in self.columns if role not in ENTRIES]

    @cached_property
    def rows(self) -> list[int]:
        """The rows that are meant for measures, used or not. A row of totals is not one."""
        computed = {self.columns[role] for role in self.computed}
        numeric = computed | {self.columns[role] for role in NUMBER_ENTRIES if role in self.columns}
        start, sheet = cell_key(self.header_row + 1, 0), self.sheet
        keys = [key for key in sheet.formulas if key > start and key % ROW_STEP in computed]
        totals = {key // ROW_STEP for key in keys if _TOTAL.search(sheet.formulas[key].text)}
        keys += [
            k for k, v in sheet.values.items() if k > start and type(v) is float and k % ROW_STEP in numeric
        ]
        return sorted({key // ROW_STEP for key in keys} - totals)

    def cell(self, row: int, role: str) -> Cell:
        return Cell(self.sheet.name, row, self.columns[role])

    def key(self, row: int, role: str) -> int:
        return cell_key(row, self.columns[role])

    def has_formula(self, row: int, role: str) -> bool:
        return role in self.columns and self.key(row, role) in self.sheet.formulas

    def usual_formula(self, row: int, role: str) -> str | None:
        """The formula that most rows have in a column, as it reads in `row`. None for plain entries."""
        if role not in self._usual:
            alike: dict[Hashable, list[tuple[int, str]]] = {}
            for at in self.rows:
                if formula := self.sheet.formulas.get(self.key(at, role)):
                    text = formula_at(formula, self.key(at, role))
                    alike.setdefault(relative_form(text, at, self.columns[role]), []).append((at, text))
            usual = max(alike.values(), key=len, default=[])
            self._usual[role] = (
                usual[0] if len(usual) > (len(self.rows) / 2 if role in ENTRIES else 0) else None
            )
        source, column = self._usual[role], self.columns[role]
        return shifted(source[1], (source[0], column), (row, column)) if source else None


def find_table(sheet: Sheet) -> MeasureTable | None:
    by_row: dict[int, dict[str, int]] = {}
    for row, column, text in labels(sheet):
        if found := _HEADING.match(text):
            by_row.setdefault(row, {}).setdefault(str(found.lastgroup), column)
    for row, columns in by_row.items():
        if {"name", "implementation_cost", "annualized_cost", "spwf"} <= set(columns):
            return MeasureTable(sheet, row, columns)
    return None


class Layout:
    """The table of measures with the LCAC, the one on the energy sheet if any, and the settings."""

    def __init__(self, book: Workbook, co2: MeasureTable, energy: MeasureTable | None) -> None:
        self.book = book
        self.co2 = co2
        self.energy = energy
        self.electricity = self._find_electricity()

    def _find_electricity(self) -> Cell:
        """The word Electricity at the top of the fuels. Factors are in the next column."""
        for sheet in self.sheets_named("emissionfactor", "emissionsfactor"):
            for row, column, text in labels(sheet):
                if text == "electricity" and squeezed(sheet.value(row - 1, column)).startswith(
                    "energysource"
                ):
                    return Cell(sheet.name, row, column)
        raise XlmodelError(f"{self.book}: there is no table of fuels under the heading 'Energy Source'")

    @property
    def static_factor(self) -> Cell:
        return self.electricity._replace(column=self.electricity.column + 1)

    @cached_property
    def settings(self) -> dict[str, Cell]:
        """Each setting's cell. Labels may be merged, so it is the nearest cell that a formula uses."""
        sheet = self.co2.sheet
        used = set(references(self.book[self.static_factor.sheet], *self.static_factor[1:]))
        for role in ("average_factor", "electricity_factor", "decline_sum", "carbon_saved"):
            for row in [row for row in self.co2.rows if self.co2.has_formula(row, role)][:1]:
                used.update(references(sheet, row, self.co2.columns[role]))
        texts = labels(sheet, self.co2.header_row)
        found = {}
        for name, (pattern, steps) in _SETTINGS.items():
            places = [(row, column) for row, column, text in texts if re.match(pattern, text)]
            near = [Cell(sheet.name, r + down, c + across) for down, across in steps for r, c in places]
            filled = [cell for cell in near if name == "forecast" and cell.key in sheet.values]
            if near:
                found[name] = ([cell for cell in near if cell in used] + filled + near)[0]
        return found

    @cached_property
    def forecast_choices(self) -> list[str]:
        """The texts that the formulas compare the chosen forecast with."""
        table = self.co2
        for row in table.rows:
            if table.has_formula(row, "electricity_factor"):
                cells = references(table.sheet, row, table.columns["electricity_factor"])
                others = [c for c in cells if c not in self.settings.values() and c.sheet in self.book]
                values = [self.book[c.sheet].value(c.row, c.column) for c in others if c.row != row]
                return [value for value in values if isinstance(value, str)]
        return []

    def energy_row(self, row: int) -> int:
        """The row of the energy sheet that a row of the CO2 sheet follows, or 0."""
        if not (self.energy and self.energy.rows):
            return 0
        for role in ("name", "implementation_cost"):
            for cell in references(self.co2.sheet, row, self.co2.columns[role]):
                if cell.sheet == self.energy.sheet.name:
                    return cell.row
        paired = row - self.co2.rows[0] + self.energy.rows[0]
        return paired if paired in self.energy.rows else 0

    def sheets_named(self, *parts: str) -> list[Sheet]:
        """Every sheet, with those first whose names hold one of `parts`."""
        return sorted(self.book, key=lambda sheet: not any(part in squeezed(sheet.name) for part in parts))


def find_layout(book: Workbook) -> Layout | None:
    # The hidden sheet 'Complete' holds an old copy of the table, as values.
    likely = [sheet for sheet in book if not squeezed(sheet.name).startswith(("grid", "complete"))]
    tables = [table for table in map(find_table, likely) if table]
    live_first = sorted(tables, key=lambda table: not table.sheet.formulas)
    co2 = next((table for table in live_first if {"lcac", "avoided_co2e"} <= set(table.columns)), None)
    energy = next((table for table in tables if "lcac" not in table.columns), None)
    return Layout(book, co2, energy) if co2 else None


def require_layout(book: Workbook) -> Layout:
    layout = find_layout(book)
    if layout is None:
        raise XlmodelError(
            f"{book}: this is not an LCAC workbook. No sheet has the headings 'Assessment Recommendation', "
            "'Annualized Avoided CO2e' and 'Levelized Cost of Avoided CO2e'"
        )
    return layout
