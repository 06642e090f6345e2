"""Rooftop PV (section 4.1): the resource of the US, scaled to another region."""

from dataclasses import dataclass

import numpy as np

from xlmodel.models.declared.arrays import given_or, per_row
from xlmodel.models.declared.model import output
from xlmodel.models.fields import Array
from xlmodel.models.solar.inputs import Photovoltaics


def effective_population(population: Array, density: Array, pv: Photovoltaics) -> Array:
    """People count up to the cap on density, and not at all past the cutoff."""
    cap = per_row(pv.density_cap)
    return np.where(density > per_row(pv.density_cutoff), 0.0, population * cap / np.maximum(density, cap))


def scaled_resource(
    irradiance: Array, population: Array, household_size: Array, pv: Photovoltaics
) -> tuple[Array, Array, Array]:
    """The three columns of table 1 [EJ/yr], from a region's effective population.

    Larger households have less roof for each person, as in that table and the words around it.
    """
    by_irradiance = per_row(pv.us_resource) * irradiance / per_row(pv.us_irradiance)
    by_population = by_irradiance * population / per_row(pv.us_population)
    return (
        by_irradiance,
        by_population,
        by_population * given_or(per_row(pv.us_household_size) / household_size, 1.0),
    )


@dataclass(frozen=True)
class Growth:
    resource: Array = output("Rooftop PV resource", "EJ/yr", "0.000", each=True, series="Rooftop PV resource")


def growth(years: Array, resource: Array, pv: Photovoltaics) -> Growth:
    return Growth(resource[..., None, :] * per_row((1 + per_row(pv.resource_growth)) ** (years - years[0])))
