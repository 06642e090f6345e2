"""The model's answers, for one case or a million."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.inputs_edit import case_count, list_inputs, with_changes
from xlmodel.models.port import Results, Series
from xlmodel.models.rrs.chain import PAYBACKS, Chain
from xlmodel.models.rrs.checks import check
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.notes import method_notes, missing_result_notes
from xlmodel.models.rrs.regions import REGIONS
from xlmodel.models.rrs.sheets.arrays import ADOPTION_YEARS, BILLION, YEARS
from xlmodel.models.rrs.stages.given import Delivered, Given

# Few enough cases for their tables to stay in the processor's cache.
_CHUNK = 512

_KEY_RESULTS = 6

_MONEY, _GIGATONNES = "billion US$", "Gt CO2-eq"


def figure_units(inputs: RrsInputs) -> dict[str, str]:
    """Every figure in order. The first six are Advanced Controls A4:F4."""
    unit_money = "US$" if inputs.edition == "Core" else _MONEY
    return {
        "implementation_unit_increase": inputs.implementation_unit,
        "functional_unit_increase": inputs.functional_unit,
        "marginal_first_cost": _MONEY,
        "net_operating_savings": _MONEY,
        "lifetime_operating_savings": _MONEY,
        "emissions_reduction": _GIGATONNES,
        "implementation_units": inputs.implementation_unit,
        "functional_units": inputs.functional_unit,
        **dict.fromkeys(("base_year_share", "first_year_share", "last_year_share"), "share of TAM"),
        "cumulative_first_cost": _MONEY,
        "unit_npv": unit_money,
        "npv": _MONEY,
        "abatement_cost": "US$ per t CO2-eq",
        **dict.fromkeys(PAYBACKS, "years"),
        "unit_profit_npv": unit_money,
        "profit_npv": _MONEY,
        **{f"profit_{name}": "years" for name in PAYBACKS},
        **dict.fromkeys(("max_annual_reduction", "last_year_reduction"), f"{_GIGATONNES} a year"),
        "ppm": "ppm CO2-eq",
        "ppm_rate": "ppm CO2-eq a year",
        **dict.fromkeys(("direct_reduction", "indirect_reduction"), _GIGATONNES),
        "energy_reduction": "EJ",
        **dict.fromkeys(("carbon_priced_first_cost", "carbon_priced_operating_savings"), _MONEY),
    }


def results(inputs: RrsInputs) -> Results:
    """A figure is NaN where Excel has an error, and a payback is infinite where it says "Never"."""
    cases = case_count(inputs)
    check(inputs)
    units = figure_units(inputs)

    def figures(chain: Chain) -> list[Array]:
        priced = chain.carbon_priced
        named = chain.figures | {
            "carbon_priced_first_cost": priced["marginal_first_cost"],
            "carbon_priced_operating_savings": priced["net_operating_savings"],
        }
        return [named[name][..., :1, :] for name in units]

    columns = _computed(inputs, cases, figures, regional=False)
    values = [column.item() if cases is None else column[:, 0, 0] for column in columns]
    notes = [*method_notes(inputs), *missing_result_notes(inputs, dict(zip(units, values[:_KEY_RESULTS])))]
    return Results(dict(zip(units, values)), units, _LazySeries(inputs, cases), notes)


def _computed(
    inputs: RrsInputs, cases: int | None, wanted: Callable[[Chain], list[Array]], *, regional: bool
) -> list[Array]:
    """The tables that `wanted` picks from the chain, with the cases, if any, as their first axis."""
    delivered = Delivered(inputs.sources)
    with np.errstate(all="ignore"):
        if cases is None:
            return wanted(Chain(Given(inputs, delivered, regional=regional)))
        whole: list[Array] = []
        for part, chunk in _chunks(inputs, cases):
            shared = delivered if chunk.sources is inputs.sources else None
            tables = wanted(Chain(Given(chunk, shared, regional=regional)))
            whole = whole or [np.empty((cases, *table.shape[-2:])) for table in tables]
            for target, table in zip(whole, tables):
                target[part] = table
        return whole


def _chunks(inputs: RrsInputs, cases: int) -> Iterator[tuple[slice, RrsInputs]]:
    varied = {
        name: entry.value
        for name, entry in list_inputs(inputs).items()
        if entry.takes_cases and np.shape(entry.value) == (cases,)
    }
    for start in range(0, cases, _CHUNK):
        part = slice(start, start + _CHUNK)
        own = {name: values[part] for name, values in varied.items() if "." not in name}
        nested = {name: values[part] for name, values in varied.items() if "." in name}
        chunk = replace(inputs, **own)
        yield part, with_changes(chunk, nested) if nested else chunk


def _yearly(inputs: RrsInputs) -> list[tuple[str, str, Callable[[Chain], Array]]]:
    """Each variable, its unit and its table. Money is in billions, and World only."""
    use, units, money = f"{inputs.functional_unit}/yr", inputs.implementation_unit, f"{_MONEY}/yr"
    report = np.s_[..., : len(YEARS)]
    return [
        ("Market|REF", use, lambda c: c.adoption.ref_tam),
        ("Market|PDS", use, lambda c: c.adoption.pds_tam),
        ("Adoption|REF", use, lambda c: c.adoption.ref),
        ("Adoption|PDS", use, lambda c: c.adoption.pds),
        ("Adoption|Net", use, lambda c: c.adoption.net),
        ("Units|REF", units, lambda c: c.units.ref),
        ("Units|PDS", units, lambda c: c.units.pds),
        ("First Cost|REF", money, lambda c: c.first_costs.ref / BILLION),
        ("First Cost|PDS", money, lambda c: c.first_costs.pds / BILLION),
        ("Operating Cost|Conventional", money, lambda c: c.operating.conventional.annual[report] / BILLION),
        ("Operating Cost|Solution", money, lambda c: c.operating.solution.annual[report] / BILLION),
        ("Operating Savings", money, lambda c: c.operating.cash_flow.savings[report] / BILLION),
        ("Net Cash Flow", money, lambda c: c.operating.cash_flow.net[report] / BILLION),
        ("Emissions Reduction|CO2-eq", "Mt CO2-equiv/yr", lambda c: c.emissions.co2eq),
        ("Emissions Reduction|CO2", "Mt CO2/yr", lambda c: c.emissions.co2),
        ("Concentration Reduction|CO2-eq", "ppm", lambda c: c.emissions.co2eq_ppm),
    ]


class _LazySeries(Sequence[Series]):
    """The yearly results, which take some 40 kB a case, and so are computed only if they are looked at."""

    def __init__(self, inputs: RrsInputs, cases: int | None) -> None:
        self._inputs, self._cases = inputs, cases

    @cached_property
    def _series(self) -> list[Series]:
        variables = _yearly(self._inputs)
        tables = _computed(
            self._inputs, self._cases, lambda chain: [pick(chain) for *_, pick in variables], regional=True
        )
        # A region with neither a market nor any adoption is one that the workbook leaves out.
        present = sum(
            np.nan_to_num(table).any(axis=-1).reshape(-1, len(REGIONS)).any(axis=0) for table in tables[:4]
        )
        return [
            Series(
                variable,
                unit,
                ADOPTION_YEARS[-table.shape[-1] :].astype(int),
                table[..., row, :],
                REGIONS[row],
            )
            for (variable, unit, _), table in zip(variables, tables)
            for row in range(table.shape[-2])
            if row == 0 or np.asarray(present)[row]
        ]

    def __getitem__(self, index: Any) -> Any:
        return self._series[index]

    def __len__(self) -> int:
        return len(self._series)
