"""The example: a live workbook of invented figures, with a saved scenario for each adoption basis."""

from datetime import datetime
from functools import cache

from xlmodel.models.rrs.example import example_scenarios
from xlmodel.writeback.live import LiveBook
from xlmodel.writeback.rrs.workbook import Plan, plan_of

_SAVED = datetime(2026, 1, 1)


@cache
def _plan() -> Plan:
    return plan_of(example_scenarios(), _SAVED)


def draw(book: LiveBook) -> None:
    _plan().draw(book)
