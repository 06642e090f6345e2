"""Counting days that are neither weekends nor holidays."""

import math
import re
from bisect import bisect_left

from xlmodel.functions.calendar import is_serial, weekday, whole_day
from xlmodel.functions.coercion import to_number, values_in
from xlmodel.functions.grid import Operand
from xlmodel.functions.parameters import ArrayValues, Scalar, StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require
from xlmodel.workbook.values import ExcelError, Value

# Days count from 0 for Monday.
_WEEKENDS = {1 + n: {(5 + n) % 7, (6 + n) % 7} for n in range(7)} | {11 + n: {(6 + n) % 7} for n in range(7)}
_LONGER_THAN_THE_CALENDAR = 3_000_000


def _days_off(weekend: Value) -> set[int]:
    if isinstance(weekend, str):
        require(re.fullmatch("[01]{7}", weekend), ExcelError.VALUE)
        return {day for day, flag in enumerate(weekend) if flag == "1"}
    code = int(to_number(weekend))
    require(code in _WEEKENDS)
    return _WEEKENDS[code]


class _Schedule:
    def __init__(self, weekend: Value, holidays: Operand) -> None:
        days_off = _days_off(weekend)
        self.week = [weekday(day) not in days_off for day in range(7)]
        listed = [value for value in values_in([holidays]) if value is not None]
        require(not any(isinstance(value, bool) for value in listed), ExcelError.VALUE)
        days = {whole_day(to_number(value)) for value in listed}
        self.holidays = sorted(day for day in days if self.week[day % 7])

    def before(self, day: int) -> int:
        """How many working days there are from day 0 up to this one."""
        return day // 7 * sum(self.week) + sum(self.week[: day % 7]) - bisect_left(self.holidays, day)


@excel_function("NETWORKDAYS.INTL", empty_is_default=True)
def working_days(
    start: StrictNumber, end: StrictNumber, weekend: Scalar = 1.0, holidays: ArrayValues = None
) -> float:
    first, last = sorted((whole_day(start), whole_day(end)))
    schedule = _Schedule(weekend, holidays)
    count = schedule.before(last + 1) - schedule.before(first)
    return float(count if int(start) <= int(end) else -count)


@excel_function("NETWORKDAYS")
def weekdays(start: StrictNumber, end: StrictNumber, holidays: ArrayValues = None) -> float:
    return working_days(start, end, 1.0, holidays)


@excel_function("WORKDAY.INTL", empty_is_default=True)
def working_day(
    start: StrictNumber, days: StrictNumber, weekend: Scalar = 1.0, holidays: ArrayValues = None
) -> float:
    first, count = whole_day(start), math.floor(days)
    schedule = _Schedule(weekend, holidays)
    require(any(schedule.week), ExcelError.VALUE)
    if count == 0:
        return float(first)
    wanted = schedule.before(first + 1) + count if count > 0 else schedule.before(first) + count + 1
    day = bisect_left(range(_LONGER_THAN_THE_CALENDAR), wanted, key=schedule.before) - 1
    require(is_serial(day))
    return float(day)


@excel_function("WORKDAY")
def weekday_after(start: StrictNumber, days: StrictNumber, holidays: ArrayValues = None) -> float:
    return working_day(start, days, 1.0, holidays)
