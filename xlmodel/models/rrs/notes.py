"""What a reader of a result must know about the path that it took through the model."""

from collections.abc import Mapping
from dataclasses import fields

import numpy as np

from xlmodel.models.fields import Cases
from xlmodel.models.port import Note
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sources import layout as source_layout
from xlmodel.models.rrs.sources.chain import custom_notes, unconfirmed_paths


def method_notes(inputs: RrsInputs) -> list[Note]:
    notes = [
        Note("unconfirmed", name, f"{what} follows the guide, and no published workbook confirms it")
        for name, what in _unconfirmed(inputs).items()
    ]
    if inputs.pds_basis == "custom":
        notes += custom_notes(inputs.sources.custom_pds, source_layout.CUSTOM_PDS)
    if inputs.ref_basis == "custom":
        notes += custom_notes(inputs.sources.custom_ref, source_layout.CUSTOM_REF)
    return notes


def missing_result_notes(inputs: RrsInputs, figures: Mapping[str, Cases]) -> list[Note]:
    """A warning, with the likely cause, if any of `figures` is an error in any case."""
    missing = [name for name, value in figures.items() if np.isnan(value).any()]
    if not missing:
        return []
    values = {field.name: getattr(inputs, field.name) for field in fields(inputs)}
    blank = [name for name, value in values.items() if value is None and name.endswith(("_capacity", "_use"))]
    errors = [name for name, value in values.items() if isinstance(value, float) and np.isnan(value)]
    cause = "adoption or the market is zero, negative or missing in some year"
    if blank or errors:
        cause = f"no number is given for {', '.join(blank + errors)}"
    return [Note("warning", "no result", f"as in Excel, {', '.join(missing)} cannot be computed: {cause}")]


def _unconfirmed(inputs: RrsInputs) -> dict[str, str]:
    def differs(value: Cases, usual: float = 0.0) -> bool:
        return bool(np.any(np.asarray(value) != usual))

    paths = {
        "report_end": (differs(inputs.report_end, 2050), "a report that ends in another year than 2050"),
        "purchase_year": (differs(inputs.purchase_year, 2017), "a purchase in another year than 2017"),
        "grid_range": (inputs.grid_range != "mean", f"the {inputs.grid_range} range of grid emissions"),
        "ch4_as_co2eq": (not inputs.ch4_as_co2eq and differs(inputs.ch4_reduced), "converting CH4 to CO2-eq"),
        "n2o_as_co2eq": (not inputs.n2o_as_co2eq and differs(inputs.n2o_reduced), "converting N2O to CO2-eq"),
        "ppm_from_co2eq": (not inputs.ppm_from_co2eq, "ppm from CO2 alone"),
        "fuel_conversion": (
            differs(inputs.fuel_conversion, 1),
            "converting between litres and TJ of two fuels",
        ),
        "indirect_to_first_cost": (
            not inputs.indirect_to_first_cost,
            "a carbon price on indirect emissions as an operating cost",
        ),
        **{
            field.name: (getattr(inputs.schedules, field.name) is not None, f"the schedule {field.name}")
            for field in fields(inputs.schedules)
        },
    }
    own = {name: what for name, (taken, what) in paths.items() if taken}
    return unconfirmed_paths(inputs.sources, inputs.pds_basis) | own
