"""Describing a model's inputs once, for checking them and for writing them out with their units."""

from dataclasses import MISSING, Field, dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

# One number, or a 1-D array with one for each case.
Cases: TypeAlias = float | Array


@dataclass(frozen=True)
class Quantity:
    """What one input means. `minimum` and `maximum` are allowed values; `above` is not."""

    doc: str
    unit: str = ""
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None


def quantity(doc: str, unit: str = "", *, default: Any = MISSING, **bounds: float) -> Any:
    """A field of a frozen inputs dataclass.

    Annotate it as `Cases`, `float`, `int`, `bool`, `str`, a `Literal`, `Array`, another such dataclass,
    a tuple of one of those, or a union of them, which may include None.
    """
    metadata = {"quantity": Quantity(doc, unit, **bounds)}
    if isinstance(default, np.ndarray):
        return field(default_factory=default.copy, metadata=metadata)
    return field(default=default, metadata=metadata)


def described(input_field: Field[Any]) -> Quantity:
    return input_field.metadata.get("quantity", Quantity(""))
