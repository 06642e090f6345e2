"""A shop as a model with saved scenarios: profit = (price - cost) * units * years."""

import os
from dataclasses import dataclass

import numpy as np

from tests.support import write_book
from xlmodel.errors import XlmodelError
from xlmodel.models.fields import Cases, quantity
from xlmodel.models.inputs_edit import check_inputs
from xlmodel.models.port import FormulaText, Note, Port, Results, Scenario, Series
from xlmodel.workbook.address import Cell

PRICE, UNITS, COST = (Cell("Shop", row, 2) for row in (1, 2, 3))


@dataclass(frozen=True)
class ShopInputs:
    price: Cases = quantity("Price", "$", default=10.0, above=0)
    units: Cases = quantity("Units sold", "1/yr", default=100.0, minimum=0)
    cost: Cases = quantity("Cost", "$", default=4.0, minimum=0)
    years: int = quantity("Years", "yr", default=1, minimum=1)


class ShopPort(Port[ShopInputs]):
    name = "shop"

    def recognises(self, book):
        return "Shop" in book

    def read(self, book):
        inputs = ShopInputs(*(row[0] for row in book["Shop"].rows("B1:B3")))
        check_inputs(inputs)
        return inputs

    def tables(self, inputs, book):
        return []

    def results(self, inputs):
        revenue = inputs.price * inputs.units * inputs.years
        profit = revenue - inputs.cost * inputs.units * inputs.years
        series = [Series("Profit", "$", [2020, 2021], np.multiply.outer(profit, [1, 2]))]
        return Results({"profit": profit, "revenue": revenue}, {"profit": "$"}, series)

    def scenarios(self, book):
        rows = [row for row in book["Saved"].rows("A1:D20") if row[0]]
        return [Scenario(row[0], n, stored={"profit": row[3]}) for n, row in enumerate(rows, 1)]

    def scenario_cells(self, book, scenario):
        _, price, units, _ = book["Saved"].rows("A1:D20")[scenario.number - 1]
        return {PRICE: price, UNITS: FormulaText(units) if isinstance(units, str) else units}

    def read_scenario(self, book, scenario, recalculate=None):
        if scenario.name == "refused":
            raise XlmodelError(f"{book}: this entry is damaged")
        if scenario.name == "buggy":
            raise KeyError("oops")
        if scenario.name == "fatal":
            os._exit(1)
        notes = [Note("unconfirmed", "path", "built from the guide")] if scenario.name == "noted" else []
        return self.read(recalculate(book, self.scenario_cells(book, scenario))), notes

    def input_cells(self, book, inputs):
        return {PRICE: inputs.price, UNITS: inputs.units, COST: inputs.cost}

    def input_ranges(self, inputs):
        return {"cost": (3.0, 5.0), "price": (8.0, 14.0), "units": (-10.0, 110.0)}


def write_shop(path, entries):
    """An entry is a name, a price, units (a number, or a formula without its `=`) and the stored profit.

    The cost is a formula, 40% of the price, whose stored value is right only for a price of 10.
    """
    shop = {"B1": 10, "B2": 100, "B3": ("=0.4*B1", 4), "B4": ("=(B1-B3)*B2", 600)}
    saved = {f"{c}{n}": value for n, entry in enumerate(entries, 1) for c, value in zip("ABCD", entry)}
    return write_book(path, {"Shop": shop, "Saved": saved})
