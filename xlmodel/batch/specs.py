"""What `--vary REF=SPEC` can say: the values of a grid, or a distribution."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmodel import limits
from xlmodel.batch.cases import Column, as_column
from xlmodel.engine.typed import typed_value
from xlmodel.errors import XlmodelError

_CALL = re.compile(r"([A-Za-z_]\w*)\((.*)\)", re.DOTALL)
_ITEM = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,]*))(,|$)')


@dataclass(frozen=True)
class Distribution:
    """`ppf` turns shares between 0 and 1 into values, as a frozen SciPy distribution's does."""

    ppf: Callable[[NDArray[np.float64]], Any]


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise XlmodelError(cause)


def _count(count: float) -> int:
    _require(count >= 1 and count == int(count), "the count must be a whole number, 1 or more")
    limits.check(int(count), limits.CELLS, "values")
    return int(count)


def _linspace(start: float, stop: float, count: float) -> Column:
    """In whole numbers where they are exact, so that a grid holds 0.3 and not 0.30000000000000004."""
    first = Fraction(repr(start))
    step = (Fraction(repr(stop)) - first) / max(_count(count) - 1, 1)
    scale = math.lcm(first.denominator, step.denominator)
    if scale * max(Fraction(abs(start)), Fraction(abs(stop)), Fraction(1)) > 2**52:
        return np.linspace(start, stop, int(count))
    return (int(first * scale) + int(step * scale) * np.arange(count)) / scale


def _geomspace(start: float, stop: float, count: float) -> Column:
    _require(np.sign(start) == np.sign(stop) != 0, "start and stop must have the same sign, and not be zero")
    return np.array([float(f"{value:.15g}") for value in np.geomspace(start, stop, _count(count))])


def _steps(start: float, stop: float, step: float = 1.0) -> Column:
    _require(step != 0, "the step must not be zero")
    steps = abs((Fraction(repr(stop)) - Fraction(repr(start))) / Fraction(repr(step)))
    _require(step > 0 or stop <= start, "a negative step leads away from the stop")
    _require(
        steps == int(steps),
        f"steps of {step:g} from {start:g} miss {stop:g}. The form is START:STOP:STEP; "
        f"for a number of values, write linspace({start:g},{stop:g},COUNT)",
    )
    return _linspace(start, stop, int(steps) + 1)


def uniform(low: float, high: float) -> Distribution:
    _require(low <= high, "low must not be above high")
    return Distribution(lambda share: low + (high - low) * share)


def _loguniform(low: float, high: float) -> Distribution:
    _require(0 < low <= high, "low must be above zero, and not above high")
    return Distribution(lambda share: low * (high / low) ** share)


def normal(mean: float, sd: float, low: float = -math.inf, high: float = math.inf) -> Distribution:
    from scipy import stats

    _require(sd > 0, "the standard deviation must be above zero")
    _require(low < high, "low must be below high")
    if (low, high) == (-math.inf, math.inf):
        return Distribution(stats.norm(mean, sd).ppf)
    return Distribution(stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd).ppf)


def _lognormal(mu: float, sigma: float) -> Distribution:
    _require(mu + 9 * sigma < 700, "mu and sigma are those of the logarithm, and these are too large")
    logarithm = normal(mu, sigma)
    return Distribution(lambda share: np.exp(logarithm.ppf(share)))


def triangular(low: float, mode: float, high: float) -> Distribution:
    from scipy import stats

    _require(low <= mode <= high and low < high, "the order must be low, mode, high")
    return Distribution(stats.triang((mode - low) / (high - low), low, high - low).ppf)


def integers(low: float, high: float) -> Distribution:
    _require(low <= high and low % 1 == high % 1 == 0, "give two whole numbers, the lower first")
    return Distribution(lambda share: np.minimum(low + np.floor(share * (high - low + 1)), high))


def _choice(values: Column) -> Distribution:
    return Distribution(lambda share: values[(share * len(values)).astype(int)])


class _Form(NamedTuple):
    make: Callable[..., Column | Distribution]
    usage: str
    lengths: Sequence[int]


_FORMS = {
    "linspace": _Form(_linspace, "start,stop,count", [3]),
    "geomspace": _Form(_geomspace, "start,stop,count", [3]),
    "uniform": _Form(uniform, "low,high", [2]),
    "loguniform": _Form(_loguniform, "low,high", [2]),
    "normal": _Form(normal, "mean,sd[,low,high]", [2, 4]),
    "lognormal": _Form(_lognormal, "mu,sigma", [2]),
    "triangular": _Form(triangular, "low,mode,high", [3]),
    "integers": _Form(integers, "low,high", [2]),
}
_ALL_FORMS = "a list such as 1,2,5, START:STOP:STEP, choice(a,b,...), " + ", ".join(
    f"{name}({form.usage})" for name, form in _FORMS.items()
)


def _items(text: str, date1904: bool) -> list[Any]:
    """The values in a list. Double quotes keep an item as text, commas and all."""
    items: list[Any] = []
    for found in _ITEM.finditer(text):
        quoted, bare, comma = found.groups()
        if quoted is None:
            _require(bool(bare.strip()), f"a value is missing. Give {_ALL_FORMS}")
        items.append(typed_value(bare.strip(), date1904) if quoted is None else quoted.replace('""', '"'))
        if not comma:
            break
    return items


def _all_numbers(items: Sequence[Any]) -> bool:
    return all(type(item) is float for item in items)


def _parsed(text: str, date1904: bool) -> Column | Distribution:
    if call := _CALL.fullmatch(text):
        name, items = call[1].lower(), _items(call[2], date1904)
        if name == "choice":
            return _choice(as_column(items))
        _require(name in _FORMS, f'there is no {name}(). Give {_ALL_FORMS}, or put text in "quotes"')
        form = _FORMS[name]
        _require(_all_numbers(items) and len(items) in form.lengths, f"give numbers: {name}({form.usage})")
        return form.make(*items)
    if ":" in text and '"' not in text:
        ends = [typed_value(part.strip(), date1904) for part in text.split(":")]
        _require(_all_numbers(ends) and len(ends) <= 3, 'give START:STOP:STEP, or put text in "quotes"')
        return _steps(*ends)  # type: ignore[arg-type]
    items = _items(text, date1904)
    # A slip such as "uniform(0,1" or "1..5" must not be swept as text.
    for item in items if '"' not in text else ():
        if isinstance(item, str):
            slip = item.count("(") != item.count(")") or re.fullmatch(r"[-+.\d%]+(?:[-.; ]+[.\d%]+)+", item)
            _require(not slip, f'{item!r} is not understood. Give {_ALL_FORMS}, or put text in "quotes"')
    return as_column(items)


def parse_spec(name: str, spec: Any, date1904: bool = False) -> Column | Distribution:
    """`spec` is text as on the command line, a sequence of values, or a frozen SciPy distribution."""
    try:
        if isinstance(spec, str):
            return _parsed(spec.strip(), date1904)
        if hasattr(spec, "ppf") or hasattr(spec, "icdf"):
            return Distribution(getattr(spec, "ppf", None) or spec.icdf)
        values = as_column(spec, date1904)
        _require(len(values) > 0, "there are no values")
        return values
    except XlmodelError as fault:
        raise type(fault)(f"{name}{f'={spec}' if isinstance(spec, str) else ''}: {fault}") from None
