"""Finding the rate at which a balance is zero."""

import math
from collections.abc import Callable

from xlmodel.functions.signals import Fail
from xlmodel.workbook.values import ExcelError

Balance = Callable[[float], float]

_NEWTON_STEPS = 100


def solve_rate(balance: Balance, guess: float) -> float:
    """The root above -1 that Newton's method reaches from the guess, or else one found by bisection."""
    rate = _newton(balance, guess)
    return _bisect(balance, *_bracket(balance, guess)) if rate is None else rate


def _newton(balance: Balance, rate: float) -> float | None:
    try:
        for _ in range(_NEWTON_STEPS):
            value, nudge = balance(rate), (1 + rate) * 1e-7
            if value == 0:
                return rate
            step = value * 2 * nudge / (balance(rate + nudge) - balance(rate - nudge))
            if abs(step) <= 1e-13 * (1 + rate):
                return rate - step
            rate = rate - step if rate - step > -1 else (rate - 1) / 2
    except (ArithmeticError, ValueError):
        pass
    return None


def _bracket(balance: Balance, guess: float) -> tuple[float, float]:
    """Two rates with a root between them, as near to the guess as can be found."""
    negative = balance(guess) < 0
    for distance in (0.01 * 1.3**n for n in range(31)):
        for direction in (1, -1):
            rate = (1 + guess) * math.exp(direction * distance) - 1
            try:
                if (balance(rate) < 0) != negative:
                    return guess, rate
            except (ArithmeticError, ValueError):
                continue
    raise Fail(ExcelError.NUM)


def _bisect(balance: Balance, near: float, far: float) -> float:
    negative = balance(near) < 0
    for _ in range(120):
        middle = (near + far) / 2
        near, far = (middle, far) if (balance(middle) < 0) == negative else (near, middle)
    return middle
