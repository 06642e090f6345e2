"""Lining inputs up with outputs, whose axes are cases (if any), rows, then records."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.fields import Array


def per_row(value: Any) -> Array:
    """With one more axis: an input against rows, or a value for each row against records."""
    return np.asarray(value, dtype=float)[..., None]


def side_by_side(values: Iterable[Any]) -> Array:
    """Values along a new last axis. None is NaN."""
    return np.stack(np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values)), axis=-1)


def field_of(records: Sequence[Any], name: str) -> Array:
    """One field of every record, with the records on the last axis."""
    values = [getattr(record, name) for record in records]
    if any(isinstance(value, np.ndarray) for value in values):
        return side_by_side(values)
    return np.array(values, dtype=float)


def across(records: Sequence[Any], name: str) -> Array:
    """One field of every record, against an output that has both rows and records."""
    return field_of(records, name)[..., None, :]


def given_or(value: Any, otherwise: Any) -> Array:
    """`value`, or `otherwise` where it is blank."""
    value = np.asarray(value, dtype=float)
    return np.where(np.isnan(value), otherwise, value)


def ratio(numerator: Any, denominator: Any, otherwise: float = 0.0) -> Array:
    """A quotient, or `otherwise` where the denominator is not positive."""
    positive = np.asarray(denominator) > 0
    return np.where(positive, numerator / np.where(positive, denominator, 1.0), otherwise)


def ramp(value: Any, start: Any, end: Any) -> Array:
    """0 up to `start`, 1 from `end`, and a straight line between."""
    return np.clip((value - start) / (end - start), 0.0, 1.0)


def annuity(rate: Array, life: Array) -> Array:
    """The yearly payment that repays 1 over `life` years."""
    return rate / (1 - (1 + rate) ** -life)


def require(holds: Any, message: str) -> None:
    """Refuse inputs unless a condition on them holds in every case."""
    if not np.all(holds):
        raise XlmodelError(message)


def require_names(records: Sequence[Any], table: str) -> None:
    """A table needs a row, and each row a name of its own, since results go by those names."""
    require(len(records) > 0, f"{table}: the table needs at least one row")
    seen: set[str] = set()
    for record in records:
        name = record.name.strip().casefold()
        if not name or name in seen:
            raise XlmodelError(f"{table}: each row needs a name of its own, and {record.name!r} is not one")
        seen.add(name)
