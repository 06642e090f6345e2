"""First Cost, Operating Cost and Net Profit Margin, wired. World only [US$]."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.sheets import first_cost, net_profit_margin, operating_cost
from xlmodel.models.rrs.sheets.arrays import from_2015, in_year, quotient, steps, world
from xlmodel.models.rrs.sheets.first_cost import LearningCurve
from xlmodel.models.rrs.sheets.operating_cost import AGES, CashFlow, Cohorts, Rate, SingleUnit
from xlmodel.models.rrs.stages.adoption import Units
from xlmodel.models.rrs.stages.given import Given


class FirstCosts:
    """Prices of one unit and spending on all, 2015 to 2060."""

    def __init__(self, given: Given, units: Units) -> None:
        self.given, self.units = given, units

    def _solution_curve(self, in_use: Array) -> LearningCurve:
        given, start = self.given, in_year(world(in_use), 2015, 2014)
        return LearningCurve(
            given.solution_first_cost, start, given.solution_learning_rate, given.learning_multiple
        )

    @cached_property
    def pds_curve(self) -> LearningCurve:
        return self._solution_curve(self.units.pds)

    @cached_property
    def ref_curve(self) -> LearningCurve:
        return self._solution_curve(self.units.ref)

    @cached_property
    def conventional_curve(self) -> LearningCurve:
        given, start = self.given, in_year(world(self.units.conventional), 2014, 2014)
        cost, efficiency = given.conventional_first_cost, given.conventional_learning_rate
        return LearningCurve(cost, start, efficiency, given.learning_multiple)

    def _price(self, curve: LearningCurve, in_use: Array, schedule: Array | None) -> Array:
        units = from_2015(world(in_use))
        if schedule is not None:
            price = schedule[None, :]
        elif curve is self.pds_curve and not self.given.quirks.pds_price_without_units:
            price = curve.cost_at(units)
        else:
            # These formulas step around 0^0, which is an error to Excel.
            price = np.where((units == 0) & (curve.exponent == 0), curve.cost, curve.cost_at(units))
        return price * self.given.first_cost_factor

    def _floored(self, price: Array) -> Array:
        return (
            price
            if self.given.inputs.below_conventional
            else first_cost.not_below(price, self.conventional_price)
        )

    @cached_property
    def conventional_price(self) -> Array:
        schedule = self.given.inputs.schedules.conventional_first_cost_by_year
        return self._price(self.conventional_curve, self.units.conventional, schedule)

    @cached_property
    def pds_price(self) -> Array:
        schedule = self.given.inputs.schedules.pds_first_cost
        return self._floored(self._price(self.pds_curve, self.units.pds, schedule))

    @cached_property
    def ref_price(self) -> Array:
        schedule = self.given.inputs.schedules.ref_first_cost
        return self._floored(self._price(self.ref_curve, self.units.ref, schedule))

    @cached_property
    def pds(self) -> Array:
        return self.pds_price * world(self.units.new_pds)

    @cached_property
    def ref_solution(self) -> Array:
        return self.ref_price * world(self.units.new_ref)

    @cached_property
    def ref_conventional(self) -> Array:
        return self.conventional_price * world(self.units.new_displaced)

    @cached_property
    def ref(self) -> Array:
        return self.ref_solution + self.ref_conventional


class OperatingCosts:
    """The cohorts' running costs, and the cash flows that they and the first costs make."""

    def __init__(self, given: Given, first_costs: FirstCosts) -> None:
        self.given, self.first_costs, self.units = given, first_costs, first_costs.units

    @cached_property
    def net_adoption(self) -> Array:
        """H531:H576. Columns I and J are `net_units` and `displaced_units`."""
        return from_2015(world(self.units.adoption.net))

    @cached_property
    def net_units(self) -> Array:
        return from_2015(world(self.units.pds) - world(self.units.ref))

    @property
    def displaced_units(self) -> Array:
        return from_2015(world(self.units.displaced))

    def cohort_sizes(self, name: str, levels: Array) -> Array:
        sizes = steps(levels)
        return self.given.inexact(name, sizes, sizes)

    @cached_property
    def new_adoption(self) -> Array:
        """F19:F64."""
        return self.cohort_sizes("new_adoption", self.net_adoption)

    def _rates(self, side: str) -> tuple[Rate, Rate]:
        given, schedules = self.given, self.given.inputs.schedules
        variable = getattr(given, f"{side}_variable_cost") + getattr(given, f"{side}_fuel_cost")
        fixed = getattr(given, f"{side}_fixed_cost")
        return (
            Rate(variable, given.variable_cost_factor, getattr(schedules, f"{side}_variable_cost_by_age")),
            Rate(fixed, given.fixed_cost_factor, getattr(schedules, f"{side}_fixed_cost_by_age")),
        )

    @cached_property
    def solution_rates(self) -> tuple[Rate, Rate]:
        """Variable with fuel, and fixed."""
        return self._rates("solution")

    @cached_property
    def conventional_rates(self) -> tuple[Rate, Rate]:
        return self._rates("conventional")

    @cached_property
    def lifetimes_to_end(self) -> Array:
        return operating_cost.lifetimes_to_end(self.given.solution_lifetime, self.given.report_end)

    def _cohorts(self, rates: tuple[Rate, Rate], units: Array) -> Cohorts:
        given, charges = (
            self.given,
            tuple(zip(rates, (self.new_adoption, self.cohort_sizes("new_units", units)))),
        )
        lifetimes_run = np.floor(given.firm(self.lifetimes_to_end)) + 1
        return Cohorts(given.solution_lifetime, lifetimes_run, given.report_end, charges)

    @cached_property
    def solution(self) -> Cohorts:
        return self._cohorts(self.solution_rates, self.net_units)

    @cached_property
    def conventional(self) -> Cohorts:
        return self._cohorts(self.conventional_rates, self.displaced_units)

    @cached_property
    def cash_flow(self) -> CashFlow:
        given, first_costs = self.given, self.first_costs
        investment = operating_cost.investment(first_costs.ref, first_costs.pds, given.report_end)
        return CashFlow(investment, self.conventional.annual - self.solution.annual, given.discount_rate)

    @cached_property
    def _units_replaced(self) -> Array:
        """How many conventional units one unit of the solution stands in for."""
        return quotient(self.given.solution_annual_use, self.given.conventional_annual_use)

    @cached_property
    def unit_saving(self) -> Array:
        """What one unit saves in each year of its life."""
        life = self.given.solution_lifetime
        variable, fixed = (rate.at(AGES, life) for rate in self.solution_rates)
        old_variable, old_fixed = (rate.at(AGES, life) for rate in self.conventional_rates)
        return (
            old_fixed * self._units_replaced
            - fixed
            + self.given.solution_annual_use * (old_variable - variable)
        )

    def unit_bought_in(self, year: Array) -> SingleUnit:
        given, first_costs = self.given, self.first_costs
        avoided = operating_cost.purchases_avoided(
            operating_cost.price_by_age(first_costs.conventional_price * self._units_replaced, year),
            operating_cost.rebuy_ages(given.firm(given.conventional_lifetime)),
            given.solution_lifetime,
            given.conventional_lifetime,
        )
        price = in_year(first_costs.pds_price, year)
        return SingleUnit(
            self.unit_saving, price, avoided, given.solution_lifetime, year, given.discount_rate
        )

    @cached_property
    def single_unit(self) -> SingleUnit:
        return self.unit_bought_in(self.given.purchase_year)


class Profits:
    """The same with profit margins."""

    def __init__(self, given: Given, operating: OperatingCosts) -> None:
        self.given, self.operating = given, operating

    def _rate(self, side: str, costs: tuple[Rate, Rate]) -> Rate:
        given, (variable, fixed) = self.given, costs
        if given.inputs.solution_margin is None:
            margin = net_profit_margin.margin(
                getattr(given, f"{side}_revenue"),
                variable.constant,
                quotient(fixed.constant * fixed.factor, variable.factor),
                getattr(given, f"{side}_annual_use"),
            )
        else:
            margin = given.solution_margin if side == "solution" else np.zeros((1, 1))
        return Rate(margin, variable.factor, getattr(given.inputs.schedules, f"{side}_margin_by_age"))

    @cached_property
    def solution_rate(self) -> Rate:
        return self._rate("solution", self.operating.solution_rates)

    @cached_property
    def conventional_rate(self) -> Rate:
        return self._rate("conventional", self.operating.conventional_rates)

    def _cohorts(self, rate: Rate) -> Cohorts:
        given, charges = self.given, ((rate, self.operating.new_adoption),)
        lifetimes_run = net_profit_margin.lifetimes_run(given.firm(self.operating.lifetimes_to_end))
        return Cohorts(given.solution_lifetime, lifetimes_run, given.report_end, charges)

    @cached_property
    def solution(self) -> Cohorts:
        return self._cohorts(self.solution_rate)

    @cached_property
    def conventional(self) -> Cohorts:
        return self._cohorts(self.conventional_rate)

    @cached_property
    def cash_flow(self) -> CashFlow:
        gain = self.solution.annual - self.conventional.annual
        return CashFlow(self.operating.cash_flow.investment, gain, self.given.discount_rate)

    @cached_property
    def single_unit(self) -> SingleUnit:
        life = self.given.solution_lifetime
        gain = self.solution_rate.at(AGES, life) - self.conventional_rate.at(AGES, life)
        return replace(self.operating.single_unit, saving=self.given.solution_annual_use * gain)
