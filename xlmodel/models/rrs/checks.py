"""Refusing inputs that the model cannot mean, with the key, the cell and what is allowed."""

from collections.abc import Collection
from dataclasses import fields
from typing import Any

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.fields import described
from xlmodel.models.inputs_edit import case_count
from xlmodel.models.inputs_schema import bounds_text
from xlmodel.models.rrs import layout
from xlmodel.models.rrs.inputs import YEAR_INPUTS, RrsInputs
from xlmodel.models.rrs.sheets.arrays import Mask

_QUANTITIES = {field.name: described(field) for field in fields(RrsInputs)}
_BOUNDED = tuple(
    name for name, one in _QUANTITIES.items() if (one.minimum, one.above, one.maximum) != (None, None, None)
)
_SHAPES = {
    "regional_current_adoption": (9,),
    "regional_target_share": (9,),
    "carbon_prices": (3, 46),
    "grid.meta_analysis": (3, 46),
    "grid.ipcc": (3, 46),
    "grid.regional": (9, 46),
    "grid.co2": (10, 46),
    **{f"schedules.{name}": (46,) for name in layout.SCHEDULE_CELLS},
    **{f"demographics.{name}": (10, 47) for name in layout.DEMOGRAPHIC_AREAS},
}


def check(inputs: RrsInputs, only: Collection[str] = ()) -> None:
    """NaN passes, other than for a year: it is an error in the workbook, and spreads as it does there."""
    for name in only or _BOUNDED:
        _check_bounds(inputs, name)
    if not only:
        check_years(inputs)
        _check_choices(inputs)
        _check_shapes(inputs)


def check_one_case(inputs: RrsInputs) -> None:
    """For inputs that are to go into a workbook."""
    if (cases := case_count(inputs)) is not None:
        raise XlmodelError(f"a workbook holds one case, but these inputs are lists of {cases}")
    check(inputs)


def check_years(inputs: RrsInputs) -> None:
    for name in YEAR_INPUTS:
        year, limits = np.asarray(getattr(inputs, name)), _QUANTITIES[name]
        allowed = (year >= limits.minimum) & (year <= limits.maximum) & (year == np.floor(year))
        _refuse(inputs, name, ~allowed, f"a whole year from {limits.minimum} to {limits.maximum}")
    late = np.asarray(inputs.report_start) > inputs.report_end
    _refuse(inputs, "report_start", late, f"no later than {_place(inputs, 'report_end')}")
    for name in layout.ADJUSTMENT_MARKS:
        for year in getattr(inputs, name):
            if not 2014 <= year <= 2060:
                raise XlmodelError(f"{name} has {year}, but its years must be from 2014 to 2060")
    if both := sorted(set(inputs.pds_follows_ref) & set(inputs.ref_follows_pds)):
        raise XlmodelError(
            f"pds_follows_ref and ref_follows_pds both have {both[0]}, but a year can be in only one"
        )


def _check_bounds(inputs: RrsInputs, name: str) -> None:
    value, limits = getattr(inputs, name), _QUANTITIES[name]
    if value is None or name in YEAR_INPUTS:
        return
    outside = np.zeros(np.shape(value), bool)
    for limit, breaks in (
        (limits.minimum, np.less),
        (limits.above, np.less_equal),
        (limits.maximum, np.greater),
    ):
        if limit is not None:
            outside |= breaks(value, limit)
    _refuse(inputs, name, outside, bounds_text(limits))


def _check_choices(inputs: RrsInputs) -> None:
    for name, control in layout.INPUT_CELLS.items():
        if control.choices and getattr(inputs, name) not in control.choices.values():
            allowed = ", ".join(map(repr, dict.fromkeys(control.choices.values())))
            raise XlmodelError(
                f"{_place(inputs, name)} is {getattr(inputs, name)!r}, but must be one of {allowed}"
            )


def _check_shapes(inputs: RrsInputs) -> None:
    for name, shape in _SHAPES.items():
        value: Any = inputs
        for part in name.split("."):
            value = getattr(value, part, None)
        if value is not None and np.shape(value) != shape:
            found, wanted = (" by ".join(map(str, one)) or "1" for one in (np.shape(value), shape))
            raise XlmodelError(f"{name} has {found} numbers, but must have {wanted}")


def _place(inputs: RrsInputs, name: str) -> str:
    return f"{name} ({layout.input_range(name, inputs.edition)})" if name in layout.INPUT_CELLS else name


def _refuse(inputs: RrsInputs, name: str, wrong: Mask, allowed: str) -> None:
    if wrong.any():
        first = int(np.argmax(wrong))
        value = np.broadcast_to(getattr(inputs, name), wrong.shape).flat[first]
        case = f" in case {first + 1}" if wrong.size > 1 else ""
        raise XlmodelError(f"{_place(inputs, name)} is {value:g}{case}, but must be {allowed}")
