"""The LCAC model's curves: of avoided CO2e, and of conserved energy."""

from dataclasses import dataclass

from matplotlib.figure import Figure

from xlmodel.errors import XlmodelError
from xlmodel.models.lcac.assessment import Assessment, assess
from xlmodel.models.lcac.inputs import PILLARS, Inputs
from xlmodel.models.lcac.report import curve_columns
from xlmodel.models.port import Results
from xlmodel.plots import style
from xlmodel.plots.cost_curve import Captions, cost_curve
from xlmodel.plots.cost_curve_geometry import Bar, View, amount_text, average_cost

_GROUPS = dict(
    zip(
        PILLARS,
        (
            "Energy efficiency",
            "Industrial electrification",
            "Low-carbon fuels and energy",
            "Carbon capture (CCUS)",
        ),
    )
)
_PILLAR_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE)
_MORE_COLOURS = (style.SKY, style.VERMILION, style.YELLOW)
_OTHER, _OTHER_COLOUR = "Other", "#999999"
_ENERGY_UNITS = {"mmbtu": "MMBtu", "mwh": "MWh"}


@dataclass(frozen=True)
class CurveOptions(View):
    """What a curve shows, beside the limits and labels of a `View`.

    total_emissions: the plant's [t CO2e/yr], to show the share that is avoided.
    energy: MMBtu or MWh, for the curve of conserved energy.
    """

    facility: str = ""
    total_emissions: float | None = None
    by_pillar: bool = False
    energy: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.total_emissions is not None and not self.total_emissions > 0:
            raise XlmodelError("the plant's total emissions must be above 0")
        if self.energy and self.energy.lower() not in _ENERGY_UNITS:
            raise XlmodelError(f"conserved energy is in MMBtu or MWh, not {self.energy!r}")


def _measure_bars(assessment: Assessment, energy: str | None) -> list[Bar]:
    width_column, cost_column = curve_columns(energy)
    known = {pillar.casefold(): group for pillar, group in _GROUPS.items()}
    bars = []
    for measure in assessment.measures:
        width, cost = getattr(measure, width_column), getattr(measure, cost_column)
        is_typed = cost_column in measure.typed
        # The guide's manual entry gives a cost and no amount.
        width = 0.0 if is_typed and width is None else width
        if isinstance(cost, float) and isinstance(width, float) and (width > 0 or (is_typed and width == 0)):
            group = known.setdefault(measure.pillar.casefold(), measure.pillar.strip() or _OTHER)
            bars.append(Bar(measure.name, group, width, cost, bool(measure.typed)))
    return bars


def _pillar_bars(bars: list[Bar]) -> list[Bar]:
    merged = []
    for group in dict.fromkeys(bar.group for bar in bars):
        members = [bar for bar in bars if bar.group == group]
        cost = average_cost(members)
        if cost is None:
            cost = sum(bar.cost for bar in members) / len(members)
        width, is_typed = sum(bar.width for bar in members), any(bar.is_typed for bar in members)
        merged.append(Bar(group, group, width, cost, is_typed))
    return merged


def _coloured(bars: list[Bar]) -> tuple[list[Bar], dict[str, str]]:
    """A pillar always has the same colour. Categories beyond the safe colours become one."""
    colours = dict(zip(_GROUPS.values(), _PILLAR_COLOURS))
    own = [group for group in dict.fromkeys(bar.group for bar in bars) if group not in (*colours, _OTHER)]
    colours |= dict(zip(own, _MORE_COLOURS)) | {_OTHER: _OTHER_COLOUR}
    bars = [bar if bar.group in colours else bar._replace(group=_OTHER) for bar in bars]
    return bars, {
        group: colour for group, colour in colours.items() if any(bar.group == group for bar in bars)
    }


def _footnotes(assessment: Assessment, left_out: int) -> list[str]:
    notes = []
    if left_out:
        notes.append(
            f"{left_out} of {len(assessment.measures)} measures not drawn: no saving, or no cost figure."
        )
    if assessment.defects and assessment.is_corrected:
        notes.append("Corrected for defects in the workbook's formulas.")
    elif assessment.defects:
        notes.append("As the workbook computes it, with defects in its formulas that change the results.")
    return notes


def curve(assessment: Assessment, options: CurveOptions) -> Figure:
    energy = _ENERGY_UNITS[options.energy.lower()] if options.energy else None
    bars = _measure_bars(assessment, energy)
    if not bars:
        what = "conserves energy" if energy else "avoids CO2e"
        raise XlmodelError(f"there is no curve to draw: no measure {what} at a known cost")
    footnotes = _footnotes(assessment, len(assessment.measures) - len(bars))
    saved = sum(bar.width for bar in bars)
    count = f"{len(bars)} measures" if len(bars) > 1 else "1 measure"
    whole = None if energy or not saved else options.total_emissions
    if energy:
        title, unit, per = "Levelized cost of conserved energy", energy, energy
        lead, x_label = f"{count}, conserving {amount_text(saved)} {unit} a year", "Conserved energy"
    else:
        title, unit, per = "Levelized cost of avoided CO₂e", "t CO₂e", "t"
        lead, x_label = f"{count}, avoiding {amount_text(saved)} {unit} a year", "Avoided emissions"
    if whole:
        lead += f": {saved / whole:.0%} of the plant's {amount_text(whole)} t"
    facility = style.literal(options.facility, 70)
    captions = Captions(
        title=facility or title,
        subtitle=". ".join(filter(None, [facility and title, lead if saved else count])),
        x_label=f"{x_label} ({unit} a year)",
        y_label=f"Levelized cost ($ per {unit})",
        per=per,
        whole=whole,
        whole_label="Share of total plant emissions",
        footnotes=footnotes,
    )
    return cost_curve(*_coloured(_pillar_bars(bars) if options.by_pillar else bars), captions, options)


def figure(results: Results, inputs: Inputs) -> Figure:
    """The plot of `run lcac`."""
    return curve(assess(inputs), CurveOptions())
