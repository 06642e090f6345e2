"""The cases of a study: a column of values for each input, handed out a chunk at a time."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlmodel.engine.typed import as_value
from xlmodel.errors import XlmodelError

# Floats, or objects where some value is not a number.
Column: TypeAlias = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Cases:
    """Every combination of one row from each block, the last block changing fastest.

    A table of cases is one block, and a grid has a block for each input, so a grid takes no memory.
    """

    names: Sequence[str]
    blocks: Sequence[Mapping[str, Column]]

    @classmethod
    def table(cls, named: Sequence[tuple[str, Column]]) -> "Cases":
        columns: dict[str, Column] = {}
        for name, column in named:
            if name in columns:
                raise XlmodelError(f"two columns are headed {name}. Keep one")
            columns[name] = column
        if len(lengths := {len(column) for column in columns.values()}) != 1:
            raise XlmodelError("the cases need at least one column, and all their columns the same length")
        if lengths == {0}:
            raise XlmodelError("there are no cases: give at least one row")
        return cls(list(columns), [columns])

    @property
    def shape(self) -> list[int]:
        return [len(next(iter(block.values()))) for block in self.blocks]

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def without(self, labels: Sequence[str]) -> "Cases":
        """The same cases, less some columns that only label them."""
        if missing := [label for label in labels if label not in self.names]:
            raise XlmodelError(f"the cases have no column {missing[0]!r} to keep")
        if set(labels) == set(self.names):
            raise XlmodelError("the cases need a column that is an input")
        return Cases([name for name in self.names if name not in labels], self.blocks)

    def at(self, rows: NDArray[np.intp]) -> list[Column]:
        """These cases, as a column for each of `names`."""
        found = {}
        for block, length in zip(reversed(self.blocks), reversed(self.shape)):
            rows, within = np.divmod(rows, length)
            found.update({name: column[within] for name, column in block.items()})
        return [found[name] for name in self.names]

    def between(self, start: int, stop: int) -> list[Column]:
        return self.at(np.arange(start, stop))


def as_column(values: Any, date1904: bool = False) -> Column:
    """A caller's values as cells would hold them. NaN and None are blank."""
    kind = getattr(getattr(values, "dtype", None), "kind", "")
    if kind in ("f", "i", "u") and np.ndim(values) == 1:
        numbers = np.asarray(values, dtype=float)
        if np.isfinite(numbers).all():
            return numbers
    if kind == "M":
        values = np.asarray(values, dtype="datetime64[us]")
    several = isinstance(values, Iterable) and not isinstance(values, str)
    cells = [None if _is_missing(v) else as_value(v, date1904) for v in (values if several else [values])]
    return np.array(cells, dtype=float if set(map(type, cells)) <= {float} else object)


def _is_missing(value: Any) -> bool:
    return type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, Real) and value != value)


def numbers_in(column: Column) -> NDArray[np.float64]:
    """A column as floats, with NaN for whatever is not a number."""
    if column.dtype != object:
        return column.astype(float, copy=False)
    return np.array([value if isinstance(value, float) else np.nan for value in column.tolist()])
