"""Finding ports: the built-in ones, and those that other packages register."""

import pkgutil
import warnings
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from xlmodel import models
from xlmodel.errors import XlmodelError
from xlmodel.models.port import Port
from xlmodel.workbook.book import Workbook

ENTRY_POINT_GROUP = "xlmodel.ports"


@cache
def all_ports() -> tuple[Port[Any], ...]:
    """Each `models/<name>/port.py` gives its `PORT`, and each entry point a `Port` class or instance."""
    ports = [
        import_module(f"{models.__name__}.{module.name}.port").PORT
        for module in pkgutil.iter_modules(models.__path__)
        if Path(models.__path__[0], module.name, "port.py").exists()
    ]
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        try:
            loaded = entry.load()
            ports.append(loaded() if isinstance(loaded, type) else loaded)
        except Exception as fault:  # another package's fault must not take the other ports down
            warnings.warn(f"the port {entry.value} does not load: {fault}", stacklevel=2)
    return tuple(ports)


def port_named(name: str) -> Port[Any]:
    for port in all_ports():
        if port.name == name.lower():
            return port
    known = ", ".join(port.name for port in all_ports())
    raise XlmodelError(f"there is no model {name!r}. The models are {known}")


def find_port(book: Workbook) -> Port[Any] | None:
    return next((port for port in all_ports() if port.recognises(book)), None)


def why_no_port(book: Workbook) -> str:
    for port in all_ports():
        if reason := port.refusal(book):
            return reason
    known = ", ".join(port.name for port in all_ports())
    return f"it is not a workbook of any model that has a port ({known})"


def require_port(book: Workbook) -> Port[Any]:
    port = find_port(book)
    if port is None:
        raise XlmodelError(f"{book}: {why_no_port(book)}")
    return port
