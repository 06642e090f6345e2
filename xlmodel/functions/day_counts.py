"""The conventions by which finance counts days. Excel calls one a basis."""

from enum import IntEnum

from xlmodel.functions.calendar import date_parts, is_leap_year, is_month_end, serial_of
from xlmodel.functions.signals import require


class Basis(IntEnum):
    US_30_360 = 0
    ACTUAL = 1
    ACTUAL_360 = 2
    ACTUAL_365 = 3
    EUROPEAN_30_360 = 4


def basis_of(number: float) -> Basis:
    require(0 <= number < len(Basis))
    return Basis(int(number))


def is_february_end(serial: int) -> bool:
    return date_parts(serial)[1] == 2 and is_month_end(serial)


def days_360(start: int, end: int, start_day: int, end_day: int) -> int:
    """Days between two dates in months of 30 days, given the day of the month to take for each."""
    (start_year, start_month, _), (end_year, end_month, _) = date_parts(start), date_parts(end)
    return (end_year - start_year) * 360 + (end_month - start_month) * 30 + end_day - start_day


def days_between(start: int, end: int, basis: Basis, *, whole_months: bool = False) -> int:
    """`whole_months` makes the US basis take the end of any month as day 30, whatever the start is."""
    if basis not in (Basis.US_30_360, Basis.EUROPEAN_30_360):
        return end - start
    start_day, end_day = date_parts(start)[2], date_parts(end)[2]
    if basis is Basis.EUROPEAN_30_360:
        return days_360(start, end, min(start_day, 30), min(end_day, 30))
    if end_day == 31 and (start_day >= 30 or whole_months):
        end_day = 30
    if is_february_end(end) and (is_february_end(start) or whole_months):
        end_day = 30
    return days_360(start, end, 30 if is_february_end(start) else min(start_day, 30), end_day)


def days_in_year(start: int, end: int, basis: Basis) -> float:
    if basis is not Basis.ACTUAL:
        return 365.0 if basis is Basis.ACTUAL_365 else 360.0
    (first, *start_day), (last, *end_day) = date_parts(start), date_parts(end)
    if first == last:
        return 365.0 + is_leap_year(first)
    if last == first + 1 and end_day <= start_day:
        leap_days = [serial_of(year, 2, 29) for year in (first, last) if is_leap_year(year)]
        return 365.0 + any(start <= day <= end for day in leap_days)
    return (serial_of(last + 1, 1, 1) - serial_of(first, 1, 1)) / (last - first + 1)


def years_between(start: int, end: int, basis: Basis) -> float:
    return days_between(start, end, basis) / days_in_year(start, end, basis)
