"""Telling from its cells whether a workbook's numbers were rounded to 8 decimals, as some exports' are."""

import numpy as np

from xlmodel.models.rrs import layout
from xlmodel.workbook.book import Workbook

# Computed cells that are seldom short decimals.
_SAMPLE = (
    (layout.EMISSIONS_FACTORS, "B12:B57"),
    (layout.UNIT_ADOPTION, "AO17:AO63"),
    (layout.UNIT_ADOPTION, "B17:B63"),
    (layout.CO2_CALCS, "B172:E217"),
)


def is_rounded(book: Workbook) -> bool:
    """Whether more numbers end at the 7th or 8th decimal than go on after it."""
    numbers = np.concatenate([book[sheet].numbers(area) for sheet, area in _SAMPLE], axis=None)
    numbers = numbers[np.abs(numbers) < 1e5]
    fits_in_8, fits_in_6 = (np.abs(numbers.round(n) - numbers) <= 4e-16 * np.abs(numbers) for n in (8, 6))
    return bool(np.count_nonzero(fits_in_8 & ~fits_in_6) > np.count_nonzero(~fits_in_8))
