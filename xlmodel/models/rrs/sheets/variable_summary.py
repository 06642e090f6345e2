"""Variable Summary: each variable's statistics beside the value in use, and inputs chosen from them."""

import math
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from xlmodel.errors import XlmodelError
from xlmodel.models.rrs.sheets.variable_meta_analysis import statistics
from xlmodel.models.rrs.sources.inputs import Variable

STATISTICS = ("mean", "high", "low")


class SummaryRow(NamedTuple):
    """B8:I8. NaN is a figure that the workbook does not give."""

    name: str
    unit: str
    value_used: float
    mean: float
    sd: float
    low: float
    high: float
    count_of_estimates: float


def summary(variables: Sequence[Variable], inputs: Mapping[str, Any]) -> list[SummaryRow]:
    """The sheet as its button would fill it now. `inputs` holds the values in use, by name."""
    rows = []
    for variable in variables:
        found, used = statistics(variable), inputs.get(variable.input)
        figures = (found.mean, found.sd, found.low, found.high, found.count)
        rows.append(SummaryRow(variable.name, variable.unit, math.nan if used is None else used, *figures))
    return rows


def named_value(variables: Sequence[Variable], name: str, word: str) -> float:
    """What `mean`, `high` or `low` stands for as the input `name`. `TITLE:high` names the variable."""
    title, _, statistic = (part.strip() for part in word.rpartition(":"))
    if statistic.casefold() not in STATISTICS:
        raise XlmodelError(f"{name}: {word!r} is not a number. Give one, or mean, high or low, or TITLE:high")
    variable = _titled(variables, name, title) if title else _describing(variables, name, word)
    value: float = getattr(statistics(variable), statistic.casefold())
    if math.isnan(value):
        raise XlmodelError(f"{name}: the variable {variable.name!r} has no {statistic}")
    return value


def _titled(variables: Sequence[Variable], name: str, title: str) -> Variable:
    for variable in variables:
        if variable.name.casefold() == title.casefold():
            return variable
    titles = [variable.name for variable in variables]
    close = get_close_matches(title, titles, n=1)
    hint = (
        f"Did you mean {close[0]!r}?"
        if close
        else f"The variables are {', '.join(map(repr, titles)) or 'none'}"
    )
    raise XlmodelError(f"{name}: there is no variable {title!r}. {hint}")


def _describing(variables: Sequence[Variable], name: str, word: str) -> Variable:
    for variable in variables:
        if variable.input == name:
            return variable
    known = ", ".join(variable.input for variable in variables if variable.input) or "none"
    raise XlmodelError(f"{name}: no variable gives this input a {word}. The inputs that have one are {known}")
