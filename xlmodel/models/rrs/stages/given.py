"""The inputs as the sheets take them: arrays that end in the axes of regions and years."""

from functools import cached_property

import numpy as np

from xlmodel.models.fields import Array
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sheets.arrays import YEARS, Mask, quotient
from xlmodel.models.rrs.sources import chain as source_chain
from xlmodel.models.rrs.sources.chain import CurveEnds, Markets
from xlmodel.models.rrs.sources.inputs import Sources


class Delivered:
    """What the input sheets hand on. Runs with the same sources can share one.

    Unless `strict`, a selector that names no source delivers no numbers, as in Excel, and is not refused.
    """

    def __init__(self, sources: Sources, *, strict: bool = True) -> None:
        self.sources, self.strict = sources, strict

    @cached_property
    def markets(self) -> Markets:
        return source_chain.markets(self.sources, strict=self.strict)

    @cached_property
    def prognosticated(self) -> Array:
        return source_chain.prognosticated(self.sources, strict=self.strict)

    @cached_property
    def custom_pds(self) -> Array:
        return source_chain.custom_pds(self.sources, self.markets)

    @cached_property
    def custom_ref(self) -> Array:
        return source_chain.custom_ref(self.sources)


class Given:
    """Each numeric input is an attribute of the same name. `inputs` has the switches.

    With `regional` off, tables hold the World alone, which is all that the results need.
    """

    def __init__(
        self, inputs: RrsInputs, delivered: Delivered | None = None, *, regional: bool = True
    ) -> None:
        self.inputs = inputs
        self.delivered = delivered or Delivered(inputs.sources)
        self.quirks = inputs.quirks
        self.regions = slice(None if regional else 1)

    def __getattr__(self, name: str) -> Array:
        holder = self.inputs.atmosphere if hasattr(self.inputs.atmosphere, name) else self.inputs
        value = getattr(holder, name)
        number = self.read(name, np.asarray(0.0 if value is None else value, float)[..., None, None])
        setattr(self, name, number)
        return number

    def read(self, name: str, value: Array) -> Array:
        """Every number passes through here on its way in, so that a subclass can disturb it."""
        return value

    def inexact(self, name: str, value: Array, size: Array) -> Array:
        """Marks a result whose last bits depend on the order of Excel's arithmetic on terms of this size."""
        return value

    def firm(self, value: Array) -> Array:
        """Marks a number that a yes-or-no decision rests on, which no such disturbance may tip."""
        return value

    @cached_property
    def reported(self) -> Mask:
        """Which of the years 2015 to 2060 the results cover."""
        return (self.report_start <= YEARS) & (self.report_end >= YEARS)

    @cached_property
    def solution_lifetime(self) -> Array:
        """Unrounded [years]. Its last bit can add a whole lifetime to a cohort, as it does in Excel."""
        return quotient(self.solution_lifetime_capacity, self.solution_annual_use)

    @cached_property
    def conventional_lifetime(self) -> Array:
        return quotient(self.conventional_lifetime_capacity, self.conventional_annual_use)

    def by_region(self, name: str) -> Array:
        """An input that has a World figure and nine regional ones."""
        regional = f"regional_{name}"
        world, regions = getattr(self, name), self.read(regional, getattr(self.inputs, regional)[:, None])
        cases = np.broadcast_shapes(world.shape[:-2], regions.shape[:-2])
        parts = np.broadcast_to(world, (*cases, 1, 1)), np.broadcast_to(regions, (*cases, 9, 1))
        return np.concatenate(parts, axis=-2)

    def s_curve(self, share: Array, target_share: Array) -> Array:
        ends = CurveEnds(self.inputs.base_year, self.firm(share)[..., 0], self.firm(target_share)[..., 0])
        return self.read("s_curve", source_chain.s_curve(self.inputs.sources, self.delivered.markets, ends))
