"""Date serial numbers, in either of Excel's date systems."""

from contextvars import ContextVar
from datetime import date

from xlmodel.functions.signals import require

# The engine sets this to the workbook's date system while it evaluates.
DATE_1904: ContextVar[bool] = ContextVar("DATE_1904", default=False)

SECONDS_A_DAY = 86_400
MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_EPOCH = date(1899, 12, 30).toordinal()
_LAST_DAY = 2_958_465  # 31 December 9999
_FALSE_LEAP_DAY = 60  # 29 February 1900


def _offset() -> int:
    return 1462 if DATE_1904.get() else 0


def is_serial(number: float) -> bool:
    return 0 <= number < _LAST_DAY + 1 - _offset()


def whole_day(number: float) -> int:
    """A date without its time of day, or #NUM! if it is not in the calendar."""
    require(is_serial(number))
    return int(number)


def day_and_second(number: float) -> tuple[int, int]:
    """A moment rounded to the second, as a day and the seconds since its midnight."""
    require(is_serial(number))
    day, second = divmod(int(number * SECONDS_A_DAY + 0.5), SECONDS_A_DAY)
    return whole_day(day), second


def date_parts(serial: int) -> tuple[int, int, int]:
    """Year, month and day. In the 1900 system, 0 is "0 January" and 60 a leap day that never was."""
    serial += _offset()
    if serial <= _FALSE_LEAP_DAY:
        return (1900, 1, serial) if serial <= 31 else (1900, 2, serial - 31)
    day = date.fromordinal(serial + _EPOCH)
    return day.year, day.month, day.day


def serial_of(year: int, month: int, day: int) -> int:
    """The serial of a date whose month and day may run over. It may lie outside the calendar."""
    year, months_since_march = divmod(year * 12 + month - 3, 12)
    first = year * 365 + year // 4 - year // 100 + year // 400 + (153 * months_since_march + 2) // 5 - 693_899
    if first <= _FALSE_LEAP_DAY:
        first -= 1
    return first + day - 1 - _offset()


def days_in_month(year: int, month: int) -> int:
    return serial_of(year, month + 1, 1) - serial_of(year, month, 1)


def is_leap_year(year: int) -> bool:
    return year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)


def is_month_end(serial: int) -> bool:
    year, month, day = date_parts(serial)
    return day == days_in_month(year, month)


def add_months(serial: int, months: int, to_month_end: bool = False) -> int:
    """The same day of another month, or its last day if it is too short."""
    year, month, day = date_parts(serial)
    last = days_in_month(year, month + months)
    return serial_of(year, month + months, last if to_month_end else min(day, last))


def weekday(serial: int) -> int:
    """0 for Monday to 6 for Sunday."""
    return (serial + _offset() - 2) % 7
