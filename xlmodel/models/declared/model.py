"""Declaring a model. Its port, its results and the places of its workbook's cells follow from this."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from xlmodel.models.fields import Array
from xlmodel.models.port import Note
from xlmodel.workbook.load import PathLike

Inputs = TypeVar("Inputs")

YEARS = "years"


@dataclass(frozen=True)
class Output:
    """What one computed quantity means.

    each: it has a value for each record of its block's `across` table, on its last axis.
    shown: fields of those records that head its columns, for formulas that sum by them.
    series: the name under which `run` reports it by year.
    difference_of: the output or the number that it is a difference from, which sets its tolerance near 0.
    """

    heading: str
    unit: str = ""
    number_format: str = "#,##0.00"
    each: bool = False
    shown: tuple[str, ...] = ()
    series: str = ""
    difference_of: str | float = 0.0


def output(*meaning: str, **options: Any) -> Any:
    """A field of the dataclass that a part of a model returns. The arguments are those of `Output`."""
    return dataclasses.field(metadata={"output": Output(*meaning, **options)})  # type: ignore[arg-type]


@dataclass(frozen=True)
class Block:
    """One sheet of outputs, with a column for each `output` field of `part`.

    key: what formulas call it, and its key in what `Model.calculate` returns.
    rows: `YEARS`, or the name of a table of inputs. With neither, each output is one key figure.
    across: the table of inputs that the outputs marked `each` run across.
    scope: the group of inputs that its formulas may name without their prefix.
    reported: whether `run` reports its outputs for each row, as the figures "row's name|output".
    series: what the names of its series begin with, where several blocks have the same part.
    """

    key: str
    sheet: str
    title: str
    part: type
    rows: str = ""
    across: str = ""
    scope: str = ""
    reported: bool = False
    series: str = ""

    @property
    def outputs(self) -> dict[str, Output]:
        fields = dataclasses.fields(self.part)
        return {field.name: field.metadata["output"] for field in fields if "output" in field.metadata}


@dataclass(frozen=True)
class Model(Generic[Inputs]):
    """A model whose inputs are single values, groups of them, and tables (tuples of records).

    tables: the sheet for each table of inputs, by the table's dotted name.
    calculate: each block's part, by key. An output's axes are cases (if any), rows, then records.
    notes: what a reader must know, given the inputs and the key figures.
    """

    title: str
    source: str
    inputs_type: type[Inputs]
    tables: Mapping[str, str]
    blocks: Sequence[Block]
    years: Callable[[Inputs], Array]
    calculate: Callable[[Inputs], Mapping[str, Any]]
    input_ranges: Callable[[Inputs], Mapping[str, tuple[float, float]]]
    notes: Callable[[Inputs, Mapping[str, Any]], Sequence[Note]] = lambda inputs, figures: ()
    with_table: Callable[[Inputs, PathLike], Inputs] | None = None
