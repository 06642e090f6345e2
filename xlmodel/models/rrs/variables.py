"""Each variable's low and high, for the guide's sensitivity analysis."""

from dataclasses import fields

import numpy as np

from xlmodel.models.fields import described
from xlmodel.models.rrs.inputs import RrsInputs
from xlmodel.models.rrs.sheets.variable_meta_analysis import statistics


def input_ranges(inputs: RrsInputs) -> dict[str, tuple[float, float]]:
    """The range of each input that has a variable with a spread.

    A variable is left out if the scenario does not use it: its input is blank or 0, and 0 is outside
    its range. An end that the input does not allow, such as a negative lifetime, becomes the mean.
    """
    bounds = {field.name: described(field) for field in fields(inputs)}
    ranges: dict[str, tuple[float, float]] = {}
    for variable in inputs.sources.variables:
        used = getattr(inputs, variable.input) if variable.input in bounds else None
        found = statistics(variable)
        if used is None or (not np.any(used) and not found.low <= 0 <= found.high):
            continue
        allowed = bounds[variable.input]
        low, high = (
            found.mean
            if (allowed.above is not None and end <= allowed.above)
            or (allowed.minimum is not None and end < allowed.minimum)
            or (allowed.maximum is not None and end > allowed.maximum)
            else end
            for end in (found.low, found.high)
        )
        if high - low > 1e-12 * abs(found.mean):
            ranges.setdefault(variable.input, (low, high))
    return ranges
