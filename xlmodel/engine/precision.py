"""The setting "precision as displayed": each result is rounded as its cell's number format shows it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from xlmodel.engine.arrays import cell_value
from xlmodel.engine.program import SHEET_STEP
from xlmodel.engine.scope import Step
from xlmodel.functions.lanes import Lanes

if TYPE_CHECKING:
    from xlmodel.engine.evaluator import Evaluator


def as_displayed(evaluator: Evaluator, step: Step) -> Step:
    from xlmodel.functions.number_format import displayed_number

    def rounded(value: Any, code: str) -> Any:
        if type(value) is Lanes:
            from xlmodel.functions.lane_forms import from_values

            return from_values([rounded(lane, code) for lane in value.array.tolist()])
        return displayed_number(value, code) if type(value) is float else value

    def displayed(key: int) -> Any:
        sheet, local = divmod(key, SHEET_STEP)
        value = step(key)
        code = evaluator.program.sheets[sheet].content.number_formats.get(local, "General")
        return value if value is None else rounded(cell_value(value), code)

    return displayed
