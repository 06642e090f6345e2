"""A bond's coupon dates, which run back from its maturity."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from xlmodel.functions.calendar import add_months, date_parts, is_month_end, whole_day
from xlmodel.functions.day_counts import Basis, basis_of, days_between
from xlmodel.functions.parameters import StrictInteger, StrictNumber
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import require


@dataclass(frozen=True)
class Coupons:
    """The coupons of a bond, as seen from its settlement. `frequency` is coupons a year."""

    settlement: int
    maturity: int
    frequency: int
    basis: Basis

    @staticmethod
    def checked(settlement: float, maturity: float, frequency: int, basis: float) -> "Coupons":
        coupons = Coupons(whole_day(settlement), whole_day(maturity), frequency, basis_of(basis))
        require(coupons.settlement < coupons.maturity and frequency in (1, 2, 4))
        return coupons

    def date(self, periods_before_maturity: int) -> int:
        months = -periods_before_maturity * 12 // self.frequency
        return add_months(self.maturity, months, to_month_end=is_month_end(self.maturity))

    @cached_property
    def remaining(self) -> int:
        (year, month, _), (last_year, last_month, _) = date_parts(self.settlement), date_parts(self.maturity)
        count = ((last_year - year) * 12 + last_month - month) * self.frequency // 12
        return count + (self.date(count) > self.settlement)

    @property
    def previous(self) -> int:
        return max(self.date(self.remaining), 0)

    @property
    def next(self) -> int:
        return self.date(self.remaining - 1)

    @property
    def period_days(self) -> float:
        if self.basis is Basis.ACTUAL:
            return self.next - self.previous
        return (365 if self.basis is Basis.ACTUAL_365 else 360) / self.frequency

    @property
    def days_accrued(self) -> int:
        return days_between(self.previous, self.settlement, self.basis)

    @property
    def days_to_next(self) -> int:
        if self.basis is Basis.US_30_360:
            return days_between(self.previous, self.next, self.basis, whole_months=True) - self.days_accrued
        return days_between(self.settlement, self.next, self.basis)

    @property
    def share_accrued(self) -> float:
        return self.days_accrued / self.period_days


def _declare(name: str, read: Callable[[Coupons], float]) -> None:
    @excel_function(name, empty_is_default=True)
    def body(
        settlement: StrictNumber, maturity: StrictNumber, frequency: StrictInteger, basis: StrictNumber = 0.0
    ) -> float:
        return float(read(Coupons.checked(settlement, maturity, frequency, basis)))


_declare("COUPNUM", lambda coupons: coupons.remaining)
_declare("COUPPCD", lambda coupons: coupons.previous)
_declare("COUPNCD", lambda coupons: coupons.next)
_declare("COUPDAYS", lambda coupons: coupons.period_days)
_declare("COUPDAYBS", lambda coupons: coupons.days_accrued)
_declare("COUPDAYSNC", lambda coupons: coupons.days_to_next)
