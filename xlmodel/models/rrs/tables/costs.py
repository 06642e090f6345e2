"""The cells of First Cost, Operating Cost and Net Profit Margin."""

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.chain import PAYBACKS, Chain
from xlmodel.models.rrs.sheets.arrays import TARGET_YEAR, YEARS, running_total, steps, total, world
from xlmodel.models.rrs.sheets.first_cost import LearningCurve
from xlmodel.models.rrs.sheets.operating_cost import Cohorts, Rate, SingleUnit
from xlmodel.models.rrs.stages.costs import OperatingCosts, Profits
from xlmodel.models.rrs.tables.adoption import UA
from xlmodel.models.rrs.tables.placer import NEVER, Placer, moved

FC = "First Cost: "
OC = "Operating Cost: "
NPM = "Net Profit Margin: "

_FLOWS = ("unit cash flow", "discounted unit cash flow", "cash flow alone", "discounted cash flow alone")


def first_cost(out: Placer, chain: Chain) -> None:
    given, units, costs = chain.given, chain.units, chain.first_costs
    solution_life, conventional_life = given.solution_lifetime, given.conventional_lifetime
    for case, column, curve, lifetime, new, price, spending, annual in (
        ("PDS", "C", costs.pds_curve, solution_life, units.new_pds, costs.pds_price, costs.pds, "C37"),
        (
            "REF",
            "D",
            costs.ref_curve,
            solution_life,
            units.new_ref,
            costs.ref_price,
            costs.ref_solution,
            "L37",
        ),
        (
            "conventional",
            "E",
            costs.conventional_curve,
            conventional_life,
            units.new_displaced,
            costs.conventional_price,
            costs.ref_conventional,
            "O37",
        ),
    ):
        in_use = f"{UA}{case} units"
        bought = UA + ("new displaced units" if case == "conventional" else f"new {case} units")
        out.down(f"{case} lifetime", f"{column}15", lifetime)
        _learning_curve(out, case, column, curve, world(new), in_use, bought)
        floor = () if given.inputs.below_conventional or case == "conventional" else ("conventional price",)
        out.down(f"{case} price", annual, price, f"{case} first-unit cost", in_use, *floor)
        out.down(f"{case} new units", moved(annual, 0, 1), world(new), bought)
        out.down(f"{case} first cost", moved(annual, 0, 2), spending, f"{case} price", f"{case} new units")
    out.down("cumulative PDS first cost", "F37", running_total(costs.pds), "PDS first cost")
    both = ("REF first cost", "conventional first cost")
    out.down("cumulative REF first cost", "R37", running_total(costs.ref), *both)


def _learning_curve(
    out: Placer, case: str, column: str, curve: LearningCurve, new: Array, in_use: str, bought: str
) -> None:
    added = total(new, YEARS <= TARGET_YEAR)
    out.down(f"{case} install cost", f"{column}16", curve.cost)
    out.down(f"{case} starting cost", f"{column}20", curve.cost, f"{case} install cost")
    out.down(f"{case} starting units", f"{column}21", curve.units, in_use)
    out.down(f"{case} learning rate", f"{column}22", 1 - curve.efficiency)
    out.down(f"{case} efficiency", f"{column}23", curve.efficiency)
    out.down(f"{case} units added", f"{column}24", added, bought)
    out.down(f"{case} exponent", f"{column}26", curve.exponent, f"{case} learning rate", scale=1.0)
    parameters = (f"{case} starting cost", f"{case} starting units", f"{case} exponent")
    out.down(f"{case} first-unit cost", f"{column}27", curve.first_unit_cost, *parameters)
    future = curve.units + added
    out.down(f"{case} future units", f"{column}28", future, f"{case} starting units", f"{case} units added")
    future_from = (f"{case} first-unit cost", f"{case} future units")
    out.down(f"{case} future cost", f"{column}29", curve.cost_at(future), *future_from)


def operating_cost(out: Placer, chain: Chain) -> None:
    operating = chain.operating
    for side, column, (variable, fixed), units, corner in (
        ("solution", "B", operating.solution_rates, operating.net_units, "C261"),
        ("conventional", "C", operating.conventional_rates, operating.displaced_units, "C398"),
    ):
        out.down(f"{side} fixed rate", f"{column}13", fixed.constant)
        out.down(f"{side} rate", f"{column}14", variable.constant)
        out.across(f"{side} cohort units", corner, steps(units), f"new {side} units")
    _shared_grid(out, chain, operating, (operating.solution_rates[0], operating.conventional_rates[0]))
    savings = operating.cash_flow.savings[..., : len(YEARS)]
    out.down("comparison", "D69", savings, "solution compared", "conventional compared")


def net_profit_margin(out: Placer, chain: Chain) -> None:
    given, profits = chain.given, chain.profits
    out.down("solution rate", "B14", profits.solution_rate.constant, OC + "solution rate")
    if given.inputs.solution_margin is None:
        out.down("conventional rate", "C14", profits.conventional_rate.constant, OC + "conventional rate")
    out.down("converting factor", "E14", given.variable_cost_factor)
    out.down("purchase year", "I121", given.purchase_year)
    _shared_grid(out, chain, profits, (profits.solution_rate, profits.conventional_rate))
    gain = profits.cash_flow.savings[..., : len(YEARS)] * (
        -1 if given.quirks.margin_comparison_reversed else 1
    )
    out.down("comparison", "D69", gain, "solution compared", "conventional compared")


def _shared_grid(
    out: Placer, chain: Chain, stage: OperatingCosts | Profits, rates: tuple[Rate, Rate]
) -> None:
    """What Operating Cost and Net Profit Margin have in the same cells."""
    given, operating = chain.given, chain.operating
    out.down("net adoption", "H531", operating.net_adoption, UA + "net adoption")
    out.down("net solution units", "I531", operating.net_units, UA + "PDS units", UA + "REF units")
    out.down("net conventional units", "J531", operating.displaced_units, UA + "displaced units")
    out.down("new solution units", "K531", steps(operating.net_units), "net solution units")
    out.down("new conventional units", "L531", steps(operating.displaced_units), "net conventional units")
    out.down("new adoption", "F19", steps(operating.net_adoption), "net adoption")

    for side, rate, cohorts, summary, compared, breakout in (
        ("solution", rates[0], stage.solution, "B19", "B69", "C255"),
        ("conventional", rates[1], stage.conventional, "I19", "C69", "C392"),
    ):
        annual = cohorts.annual[..., : len(YEARS)]
        each_year = rate.constant * rate.factor + np.zeros(len(YEARS))
        out.down(f"{side} rate by year", summary, each_year, f"{side} rate")
        out.down(f"{side} adoption", moved(summary, 0, 1), operating.net_adoption, UA + "net adoption")
        out.down(f"{side} annual", moved(summary, 0, 2), annual, f"{side} breakout")
        out.down(f"{side} cumulative", moved(summary, 0, 3), running_total(annual), f"{side} annual")
        out.down(f"{side} compared", compared, annual, f"{side} annual")
        _breakout(out, chain, side, breakout, cohorts)
    for corner, year in (("A256", given.report_start), ("A394", given.report_start)):
        out.down(f"first year ({corner})", corner, year)
    for corner, year in (("A258", given.report_end), ("A396", given.report_end)):
        out.down(f"last year ({corner})", corner, year)

    cash = stage.cash_flow
    first_costs = (FC + "PDS first cost", FC + "REF first cost", FC + "conventional first cost")
    out.down("discount rate", "D122", given.discount_rate)
    out.down("investment", "B126", cash.investment, *first_costs)
    out.down("savings", "C126", cash.savings, "solution breakout", "conventional breakout")
    out.down("net cash flow", "D126", cash.net, "investment", "savings")
    out.down("discounted cash flow", "E126", cash.discounted, "net cash flow", "discount rate")
    out.down("NPV", "D123", cash.npv, "discounted cash flow")
    _single_unit(out, stage.single_unit)


def _breakout(out: Placer, chain: Chain, side: str, corner: str, cohorts: Cohorts) -> None:
    late = np.where(chain.given.report_end < YEARS, 1000.0, 0.0)
    out.down(f"{side} lifetime", moved(corner, 3), cohorts.lifetime)
    out.across(f"{side} lifetimes to the end", corner, chain.operating.lifetimes_to_end, f"{side} lifetime")
    out.across(f"{side} cohorts left out", moved(corner, 1), late)
    out.across(f"{side} years left", moved(corner, 2), cohorts.years_left, f"{side} lifetimes to the end")
    out.across(
        f"{side} cohort adoption", moved(corner, 5), steps(chain.operating.net_adoption), "new adoption"
    )
    parts = [f"{side} {part}" for part in ("years left", "cohort adoption", "rate")]
    if len(cohorts.charges) > 1:
        parts += [f"{side} cohort units", f"{side} fixed rate"]
    out.across(f"{side} breakout", moved(corner, 7), cohorts.breakout, *parts)


def _single_unit(out: Placer, unit: SingleUnit) -> None:
    out.down("unit lifetime", "H124", unit.lifetime)
    own = ("solution rate", "conventional rate", "unit lifetime", FC + "PDS price")
    sources = (
        (*own, FC + "conventional price"),
        (_FLOWS[0], "discount rate"),
        own,
        (_FLOWS[2], "discount rate"),
    )
    for index, (flow_column, flag_column) in enumerate(zip("IJMN", "KLOP")):
        flow, payback = _FLOWS[index], PAYBACKS[index].replace("_", " ")
        out.down(flow, f"{flow_column}126", unit.flows[index], *sources[index])
        flags = np.where(unit.paid_back[index], 1.0, np.nan)
        out.words(f"{payback} flags", f"{flag_column}126", out.value(flags).T, flow)
        years = out.value(unit.paybacks[index])
        out.down(payback, f"{flag_column}121", years, f"{payback} flags", error_text=NEVER)
    out.down("unit NPV", "J121", unit.npv, _FLOWS[1])
