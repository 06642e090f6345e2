"""The share of homes that can take a solar water heater (section 3.5)."""

import numpy as np

from xlmodel.models.declared.arrays import per_row, ramp
from xlmodel.models.fields import Array
from xlmodel.models.solar.inputs import Roofs


def facing_sun(roofs: Roofs) -> Array:
    """A flat or a hipped roof always faces the sun, and a gabled one may."""
    pitched = roofs.gabled * roofs.gabled_facing_sun + 1 - roofs.gabled
    return np.asarray(roofs.flat + (1 - roofs.flat) * pitched)


def uncrowded(density: Array, roofs: Roofs) -> Array:
    """Density [people/km²] stands in for the homes in tall buildings, which have no roof of their own."""
    return 1 - ramp(density, per_row(roofs.open_density), per_row(roofs.closed_density))


def unshaded(forest: Array, roofs: Roofs) -> Array:
    return (1 - forest * (1 - per_row(roofs.unshaded_in_forest))) * (1 - per_row(roofs.otherwise_shaded))
