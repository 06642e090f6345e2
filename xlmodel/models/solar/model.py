"""The solar model: its parts in order, and the sheet of each."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlmodel.models.declared.model import YEARS, Block, Model, output
from xlmodel.models.declared.ranges import around
from xlmodel.models.fields import Array
from xlmodel.models.port import Note
from xlmodel.models.solar import hot_water, mains, places, pv, roofs
from xlmodel.models.solar.inputs import EXAMPLE_SITES, Inputs
from xlmodel.models.solar.user_sites import with_sites

# The report's own spreads: of the draw, of the efficiency over those draws, and of the costs that it cites.
_REPORTED = {
    "hot_water.draw": (150.0, 300.0),
    "hot_water.system_efficiency": (0.33, 0.43),
    "hot_water.solar_cost": (4960.0, 11000.0),
}
_ASSUMED = ("price", "conventional_cost", "discount_rate", "us_population")


@dataclass(frozen=True)
class Totals:
    roofs_facing_sun: Array = output("Roofs that face the sun", "share", "0.0%")
    soil_diffusivity: Array = output("Thermal diffusivity of soil", "m²/day", "0.000000")
    damping_depth: Array = output("Damping depth", "m")
    suitable_homes: Array = output("Homes that can take a collector", "share", "0.0%")
    final_solar_cost: Array = output("Installed cost of a solar water heater in 2095", "$", "#,##0")
    final_solar_share: Array = output("Solar's share of hot water in 2095", "share", "0.0%")
    total_pv_resource: Array = output("Rooftop PV resource in 2005", "EJ/yr", "0.000")


def calculate(inputs: Inputs) -> dict[str, Any]:
    sites = places.sites(inputs)
    regions = places.regions(inputs, sites)
    shares = hot_water.competition(
        inputs, regions.heat, regions.gas_input, regions.electric_input, regions.suitable
    )

    def mean(values: Array) -> Array:
        return (values * regions.population).sum(-1) / regions.population.sum(-1)

    totals = Totals(
        roofs_facing_sun=roofs.facing_sun(inputs.roofs),
        soil_diffusivity=mains.soil_diffusivity(inputs.mains),
        damping_depth=mains.damping_depth(inputs.mains),
        suitable_homes=mean(regions.suitable),
        final_solar_cost=shares.solar_cost[..., -1],
        final_solar_share=mean(shares.solar_share[..., -1, :]),
        total_pv_resource=regions.pv_resource.sum(-1),
    )
    growth = pv.growth(hot_water.YEARS, regions.pv_resource, inputs.pv)
    return {"by_site": sites, "by_region": regions, "shares": shares, "growth": growth, "totals": totals}


def input_ranges(inputs: Inputs) -> dict[str, tuple[float, float]]:
    return _REPORTED | around(inputs, _ASSUMED, 0.25)


def notes(inputs: Inputs, figures: Mapping[str, Any]) -> list[Note]:
    message = "the report does not give prices, the US figures that PV is scaled from, or CSP's parameters."
    found = [Note("unconfirmed", "assumed inputs", f"{message} Their defaults are assumed.")]
    if [site.name for site in inputs.sites] == [site.name for site in EXAMPLE_SITES]:
        found.append(Note("unconfirmed", "invented example", "the example's sites and regions are invented."))
    return found


MODEL = Model(
    title="Solar water heating, rooftop PV and concentrating solar power",
    source="After the report on solar technologies in the GCAM-RE integrated assessment model.",
    inputs_type=Inputs,
    tables={"sites": "Sites", "regions": "Regions"},
    blocks=(
        Block("by_site", "By site", "Each site", places.Sites, "sites"),
        Block("by_region", "By region", "Each region", places.Regions, "regions", reported=True),
        Block(
            "shares",
            "Hot water",
            "Who heats water with what",
            hot_water.Competition,
            YEARS,
            "regions",
            "hot_water",
        ),
        Block("growth", "PV", "The rooftop PV resource over time", pv.Growth, YEARS, "regions"),
        Block("totals", "Results", "All regions", Totals),
    ),
    years=lambda inputs: hot_water.YEARS,
    calculate=calculate,
    input_ranges=input_ranges,
    notes=notes,
    with_table=with_sites,
)
