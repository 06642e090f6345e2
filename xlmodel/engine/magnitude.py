"""The size of the numbers that a cell was computed from, in the cell's own unit.

Rounding error is a small share of this, even where the result itself is near zero. A difference has the
magnitude of its larger operand, and a product scales that of each factor by the other factors.
"""

import math
from typing import Any

from xlmodel.engine.evaluator import Evaluator
from xlmodel.engine.program import SHEET_STEP, Member, keys_in
from xlmodel.engine.ranges import SheetRange
from xlmodel.engine.scope import Mode, Scope
from xlmodel.engine.signals import TROUBLES, Circular, TooDeep
from xlmodel.formula import tree
from xlmodel.formula.tree import Node
from xlmodel.functions.grid import Grid
from xlmodel.functions.lanes import Diverged
from xlmodel.workbook.address import ROW_STEP

# Functions whose result is in the unit of these arguments.
_SAME_UNIT = {
    **dict.fromkeys(
        ("SUM", "AVERAGE", "ABS", "SIN", "COS", "TAN", "STDEV", "STDEV.S", "STDEV.P", "STDEVP"), slice(None)
    ),
    **dict.fromkeys(("SUMIFS", "AVERAGEIFS", "MOD", "TREND"), slice(1)),
    **dict.fromkeys(("NPV", "SUBTOTAL"), slice(1, None)),
    **dict.fromkeys(("SUMIF", "AVERAGEIF"), slice(2, 3)),
    **dict.fromkeys(("FORECAST", "FORECAST.LINEAR"), slice(1, 2)),
    "INTERCEPT": slice(1),
}
# Functions whose result is one of their arguments.
_SELECTING = ("IF", "IFS", "IFERROR", "IFNA", "CHOOSE", "SWITCH", "MIN", "MAX")
# Rates are found as 1 + r.
_RATES = ("IRR", "XIRR", "MIRR", "RATE", "RRI", "YIELD")
# How many levels of precedents, and how many nodes, each stage looks at.
_STAGES = ((1, 50), (3, 200), (6, 600), (12, 5_000))


def _size(value: Any) -> float:
    if isinstance(value, Grid):
        return max((abs(v) for v in value.used().cells if type(v) is float), default=0.0)
    return abs(float(value)) if isinstance(value, float | bool) else 0.0


class Magnitudes:
    """Follows precedents for a few levels. Stopping early only makes the answer smaller, so stricter."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._known: dict[int, float] = {}
        self._budget = 0

    def of(self, key: int, enough: float) -> float:
        """Looks deeper in stages, until the magnitude is `enough` or plainly never will be."""
        magnitude = 0.0
        for stage, (levels, nodes) in enumerate(_STAGES):
            self._known, self._budget = {}, nodes
            magnitude = self._of_cell(key, levels)
            hopeless = 1e6 * magnitude < enough < math.inf and stage >= (1 if magnitude else 2)
            if magnitude >= enough or hopeless:
                break
        return magnitude if math.isfinite(magnitude) else 0.0

    def _of_cell(self, key: int, levels: int) -> float:
        if key not in self._known:
            own = self._known[key] = _size(self._evaluator.outcome(key))
            formula = self._evaluator.formulas.get(key)
            if (
                levels
                and formula
                and not isinstance(formula, Member)
                and formula.text
                and key not in self._evaluator.failed
            ):
                scope = Scope(key // SHEET_STEP, Mode.ARRAY if formula.area else Mode.IN_LINE)
                node = self._evaluator.program.tree(formula)
                self._known[key] = max(own, self._of_node(node, key, scope, levels))
        return self._known[key]

    def _evaluated(self, node: Node, key: int, scope: Scope, as_value: bool = True) -> Any:
        compiler = self._evaluator.compiler
        try:
            result = (compiler.value if as_value else compiler.operand)(node, scope)(key)
            return _size(result) if as_value and isinstance(result, Grid) else result
        except (*TROUBLES, TooDeep, Circular, Diverged):
            self._evaluator.active.clear()
            return None

    def _of_node(self, node: Node, key: int, scope: Scope, levels: int) -> float:
        self._budget -= 1
        if self._budget < 0:
            return 0.0

        def of(part: Node, scope: Scope = scope) -> float:
            return self._of_node(part, key, scope, levels)

        match node:
            case tree.Group(inner) | tree.Unary("-" | "+", inner):
                return of(inner)
            case tree.Operation(operators, operands) if operators[0] in "+-":
                return max(map(of, operands))
            case tree.Operation(operators, operands) if operators[0] in "*/":
                return self._of_product(("*", *operators), operands, key, scope, levels)
            case tree.Call("SUMPRODUCT", arguments):
                return self._of_product(
                    "*" * len(arguments), arguments, key, scope.in_mode(Mode.ARRAY), levels
                )
            case tree.Call(name, arguments) if name in _SAME_UNIT:
                return max(map(of, arguments[_SAME_UNIT[name]]), default=0.0)
            case tree.Call(name) if name in _RATES:
                return 1.0
            case tree.Call(name, arguments) if name in _SELECTING:
                value = self._evaluated(node, key, scope)
                taken = (
                    part
                    for part in arguments
                    if type(value) is float and self._evaluated(part, key, scope) == value
                )
                return max(map(of, taken), default=_size(value))
        cells = self._evaluated(node, key, scope, as_value=False)
        if not isinstance(cells, SheetRange):
            return _size(self._evaluated(node, key, scope))
        keys = keys_in(*cells.used().span) if cells.used().height * cells.used().width < ROW_STEP else ()
        self._budget -= len(keys) // 10
        return max((self._of_cell(cell, levels - 1 if self._budget > 0 else 0) for cell in keys), default=0.0)

    def _of_product(
        self, symbols: Any, factors: tuple[Node, ...], key: int, scope: Scope, levels: int
    ) -> float:
        sizes = [_size(self._evaluated(factor, key, scope)) for factor in factors]
        if any(symbol == "/" and not size for symbol, size in zip(symbols, sizes)):
            return 0.0
        sizes = [size if symbol == "*" else 1 / size for symbol, size in zip(symbols, sizes)]
        return max(
            (
                self._of_node(factor, key, scope, levels) * math.prod(sizes[:at] + sizes[at + 1 :])
                for at, (symbol, factor) in enumerate(zip(symbols, factors))
                if symbol == "*"
            ),
            default=0.0,
        )
