"""The sheet 'Summarized Recommendations': the measures, summed by pillar."""

from collections.abc import Iterable

import numpy as np

from xlmodel.models.fields import Cases
from xlmodel.models.lcac.inputs import same_text
from xlmodel.models.lcac.sheets.row import Row


def pillar_totals(rows: Iterable[Row], pillar: str) -> tuple[Cases, Cases, Cases]:
    """D7:F10: annualized cost [$/yr], avoided CO2e [t/yr], and their ratio, or 0 if there is none."""
    members = [row for row in rows if same_text(row.entries.pillar, pillar)]
    cost, avoided = (
        sum((np.where(row.is_empty(column), 0.0, row[column]) for row in members), 0.0)
        for column in ("annualized_cost", "avoided_co2e")
    )
    with np.errstate(all="ignore"):
        ratio = np.divide(cost, avoided)
    return cost, avoided, np.where(np.isfinite(ratio), ratio, 0.0)
