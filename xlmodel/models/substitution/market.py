"""One market, a year at a time (section 12). Technologies are on the last axis, the marker first.

Investors go by last year's costs, so no year needs iteration.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from xlmodel.models.declared.arrays import field_of, given_or, per_row, ramp
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.substitution.equations import average_cost, learnt_cost, next_share, room_under_limit
from xlmodel.models.substitution.inputs import Inputs
from xlmodel.models.substitution.technology import Technology

KG_PER_TONNE = 1000

_SHARE = ("of investment", "0.0000")
_ENERGY = ("EJ/yr", "0.000")


@dataclass(frozen=True)
class Start:
    average_cost: Array = output("Average cost by equation 12", "$/GJ")
    first_cost: Array = output("First cost", "$/GJ")
    first_share: Array = output("First share", "of demand", "0.0000")
    policy_year: Array = output("Year from which policies reach it", "", "0")


@dataclass(frozen=True)
class History:
    demand: Array = output("Demand", *_ENERGY, series="Demand")
    investment: Array = output("Investment", *_ENERGY, difference_of="demand")
    in_force: Array = output("How far the policies are in force", "", "0.00", each=True)
    own_price: Array = output("Own cost, with taxes and support", "$/GJ", each=True)
    bought: Array = output("Cost of the energy that it buys", "$/GJ", each=True)
    relative_price: Array = output("The marker's price relative to its own", "", "0.000", each=True)
    step: Array = output(
        "Its rise, times the parameter a", "", "0.000", each=True, difference_of="relative_price"
    )
    surviving: Array = output("Stock that is not retired", *_ENERGY, each=True)
    room: Array = output("Room under its limit", *_SHARE, each=True, difference_of="wanted")
    wanted: Array = output("Share by the substitution equation", *_SHARE, each=True)
    allowed: Array = output("Share that its limit allows", *_SHARE, each=True, difference_of="wanted")
    share: Array = output(
        "Share of investment", *_SHARE, each=True, difference_of="wanted", shown=("power_source",)
    )
    stock: Array = output(
        "Supply", *_ENERGY, each=True, shown=("hydrogen_use", "co2", "nox", "so2", "pm"), series="Supply"
    )
    experience: Array = output("Cumulative gross investment", *_ENERGY, each=True)
    cost: Array = output("Own cost", "$/GJ", each=True, series="Cost")


def start_of(technologies: Sequence[Technology], inputs: Inputs) -> Start:
    """Policies reach a technology once it is developed, and then after its lead time."""
    variable, capital, load, life, cost, share, lag, lead = (
        field_of(technologies, name)
        for name in (
            *("variable_cost", "capital_cost", "load_factor", "lifetime"),
            *("cost", "initial_share", "development_lag", "lead_time"),
        )
    )
    by_equation = average_cost(variable, capital, load, life, per_row(inputs.discount_rate))
    shares = _with_marker(given_or(share, per_row(inputs.policy.demonstration_share))[..., 1:])
    policy_year = np.maximum(per_row(inputs.policy.start_year), inputs.first_year + lag) + lead
    return Start(by_equation, given_or(cost, by_equation), shares, policy_year)


def _with_marker(substitutes: Array) -> Array:
    return np.concatenate([np.maximum(1 - substitutes.sum(-1, keepdims=True), 0.0), substitutes], axis=-1)


class Market:
    """Each year takes `price`, `invest` and `learn` in turn, between which the markets trade."""

    def __init__(self, technologies: Sequence[Technology], inputs: Inputs) -> None:
        self.start = start_of(technologies, inputs)
        self._inputs = inputs
        numeric = (field.name for field in fields(Technology) if field.type is not str)
        self.given = {name: field_of(technologies, name) for name in numeric}
        self._years: list[dict[str, Array]] = []

    @property
    def now(self) -> dict[str, Array]:
        """This year's values so far, under the names of `History`."""
        return self._years[-1]

    @property
    def _year(self) -> int:
        return len(self._years) - 1

    def price(self) -> Array:
        """Begin a year: each technology's own cost, with taxes and support (equation 15)."""
        policy = self._inputs.policy
        cost = self._years[-1]["cost"] if self._years else self.start.first_cost
        elapsed = self._inputs.first_year + len(self._years) - self.start.policy_year
        in_force = ramp(elapsed, 0.0, per_row(policy.phase_in))
        withdrawn = ramp(elapsed - per_row(policy.support_years), 0.0, per_row(policy.phase_in))
        support = self.given["supported"] * per_row(policy.innovation_support) * (in_force - withdrawn)
        own_price = self._taxed(cost * (1 - support), self.given["local_tax"], self.given["co2"], in_force)
        self._years.append({"in_force": in_force, "own_price": own_price, "cost": cost})
        return own_price

    def _taxed(self, cost: Array, local_tax: Array, co2: Array, in_force: Array) -> Array:
        carbon_tax = per_row(self._inputs.policy.carbon_tax) * co2 / KG_PER_TONNE
        return cost * (1 + local_tax * in_force) + carbon_tax * in_force

    def invest(self, demand: Array, bought: Array) -> Array:
        """Share out what demand and retirement call for (equations 6 to 11). Returns each one's addition."""
        now, given = self.now, self.given
        # Each technology meets the marker's taxes as they stood when its own investment was decided.
        cost, local_tax, co2 = (values[..., :1] for values in (now["cost"], given["local_tax"], given["co2"]))
        marker_price = self._taxed(cost, local_tax, co2, now["in_force"]) + bought[..., :1]
        relative_price = marker_price / (now["own_price"] + bought)
        if self._year == 0:
            wanted = self.start.first_share
            surviving = step = np.zeros_like(wanted)
            room, investment = np.ones_like(wanted), demand
        else:
            before = self._years[-2]
            surviving = before["stock"] * (1 - 1 / given["lifetime"])
            investment = np.maximum(demand - surviving.sum(-1), 0.0)
            limit = given["limit"] * per_row(demand)
            room = np.maximum(room_under_limit(limit, surviving, per_row(investment)), 0.0)
            rivals = 1 - before["share"][..., :1] - before["share"]
            rise = (relative_price - before["relative_price"]) * (self._year > given["development_lag"])
            step = given["substitution"] * rise
            wanted = _with_marker(next_share(before["wanted"], room * (1 - rivals), step)[..., 1:])
        allowed = np.minimum(wanted, room)
        share = _with_marker(allowed[..., 1:] / np.maximum(allowed[..., 1:].sum(-1, keepdims=True), 1.0))
        added = share * per_row(investment)
        now.update(demand=demand, investment=investment, bought=bought, relative_price=relative_price)
        now.update(surviving=surviving, room=room, step=step, wanted=wanted, allowed=allowed, share=share)
        now["stock"] = surviving + added
        return added

    def learn(self, added: Array) -> None:
        """End a year (equations 13 and 14). A technology that is still in development does not learn."""
        now, given = self.now, self.given
        now["experience"] = added + (self._years[-2]["experience"] if self._year else 0.0)
        b = given["learning"] * (self._year > given["development_lag"])
        now["cost"] = learnt_cost(now["cost"], given["minimum_cost"], b, added, now["experience"])

    def history(self) -> History:
        def stacked(name: str) -> Array:
            axis = -1 if name in ("demand", "investment") else -2
            return np.stack(np.broadcast_arrays(*(year[name] for year in self._years)), axis=axis)

        return History(**{field.name: stacked(field.name) for field in fields(History)})
