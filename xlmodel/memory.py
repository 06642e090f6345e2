"""Keeping Python's cycle collector out of the way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY_OBJECTS = 5_000


@contextmanager
def collector_paused() -> Iterator[None]:
    """A workbook is millions of long-lived objects, which the collector would scan over and over."""
    was_enabled, young = gc.isenabled(), gc.get_count()[0]
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] - young > _MANY_OBJECTS and not gc.get_freeze_count():
                # This files them as old without the two scans that would get them there.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
