"""CONVERT, and the units that it knows."""

from functools import cache
from typing import NamedTuple

from xlmodel.functions.parameters import StrictNumber, Text
from xlmodel.functions.registry import excel_function
from xlmodel.functions.signals import Fail, require
from xlmodel.workbook.values import ExcelError

_INCH, _FOOT, _YARD, _MILE, _NAUTICAL_MILE = 0.0254, 0.3048, 0.9144, 1609.344, 1852.0
_LIGHT_YEAR = 9_460_730_472_580_800.0
_SURVEY_FOOT = 1200 / 3937
_POUND = 453.59237
_POUND_FORCE = 4.4482216152605
_HORSEPOWER = 550 * _FOOT * _POUND_FORCE
_GALLON, _UK_GALLON = 231 * _INCH**3, 0.00454609

# Sizes in one unit for each quantity. A name that ends in * takes a prefix.
# fmt: off
_RAISABLE_LENGTHS = {
    "m*": 1.0, "ang*": 1e-10, "in": _INCH, "ft": _FOOT, "yd": _YARD, "mi": _MILE, "Nmi": _NAUTICAL_MILE,
    "ly": _LIGHT_YEAR, "Pica Picapt": _INCH / 72,
}
_SIZES = {
    "mass": {
        "g*": 1.0, "u*": 1.660538782e-24, "sg": 1000 * _POUND_FORCE / _FOOT, "lbm": _POUND,
        "ozm": _POUND / 16, "grain": _POUND / 7000, "stone": 14 * _POUND, "cwt shweight": 100 * _POUND,
        "uk_cwt lcwt hweight": 112 * _POUND, "ton": 2000 * _POUND, "uk_ton LTON brton": 2240 * _POUND,
    },
    "length": _RAISABLE_LENGTHS | {
        "ly*": _LIGHT_YEAR, "parsec* pc*": 3.0856775812815532e16, "ell": 45 * _INCH, "pica": _INCH / 6,
        "survey_mi": 5280 * _SURVEY_FOOT,
    },
    "area": {
        "ar*": 100.0, "ha": 1e4, "Morgen": 2500.0, "uk_acre": 43560 * _FOOT**2,
        "us_acre": 43560 * _SURVEY_FOOT**2,
    },
    "volume": {
        "l* L* lt*": 1e-3, "tsp": _GALLON / 768, "tspm": 5e-6, "tbs": _GALLON / 256, "oz": _GALLON / 128,
        "cup": _GALLON / 16, "pt us_pt": _GALLON / 8, "qt": _GALLON / 4, "gal": _GALLON,
        "uk_pt*": _UK_GALLON / 8, "uk_qt": _UK_GALLON / 4, "uk_gal": _UK_GALLON, "barrel": 42 * _GALLON,
        "bushel": 2150.42 * _INCH**3, "GRT regton": 100 * _FOOT**3, "MTON": 40 * _FOOT**3,
    },
    "time": {"sec* s*": 1.0, "mn min": 60.0, "hr": 3600.0, "day d": 86400.0, "yr": 31_557_600.0},
    "speed": {
        "m/s* m/sec*": 1.0, "m/h* m/hr*": 1 / 3600, "mph*": _MILE / 3600, "kn": _NAUTICAL_MILE / 3600,
        "admkn": 6080 * _FOOT / 3600,
    },
    "pressure": {
        "Pa* p*": 1.0, "atm* at*": 101_325.0, "mmHg*": 133.322, "psi": _POUND_FORCE / _INCH**2,
        "Torr": 101_325 / 760,
    },
    "force": {"N*": 1.0, "dyn* dy*": 1e-5, "lbf": _POUND_FORCE, "pond*": 0.00980665},
    "energy": {
        "J*": 1.0, "e*": 1e-7, "c*": 4.184, "cal*": 4.1868, "eV* ev*": 1.602176487e-19, "Wh* wh*": 3600.0,
        "HPh hh": 3600 * _HORSEPOWER, "flb": _FOOT * _POUND_FORCE, "BTU btu": 1055.05585262,
    },
    "power": {"W* w*": 1.0, "HP h": _HORSEPOWER, "PS": 735.49875},
    "magnetism": {"T*": 1.0, "ga*": 1e-4},
    "information": {"bit*": 1.0, "byte*": 8.0},
    "temperature": {"K* kel* C cel": 1.0, "F fah Rank": 5 / 9, "Reau": 1.25},
}
_PREFIXES = {
    "Y": 1e24, "Z": 1e21, "E": 1e18, "P": 1e15, "T": 1e12, "G": 1e9, "M": 1e6, "k": 1e3, "h": 1e2,
    "da": 1e1, "e": 1e1, "d": 1e-1, "c": 1e-2, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15,
    "a": 1e-18, "z": 1e-21, "y": 1e-24,
}
# fmt: on
_BINARY_PREFIXES = {f"{letter}i": 1024.0**power for power, letter in enumerate("kMGTPEZY", 1)}
_FREEZING_POINTS = {"K": 273.15, "kel": 273.15, "F": 32.0, "fah": 32.0, "Rank": 491.67}


class _Unit(NamedTuple):
    """`origin` is what a temperature scale reads where water freezes, and 0 for other units."""

    quantity: str
    size: float
    origin: float


@cache
def _units() -> dict[str, _Unit]:
    tables = [(quantity, sizes, "", 1) for quantity, sizes in _SIZES.items()]
    for quantity, power in (("area", 2), ("volume", 3)):
        tables += [(quantity, _RAISABLE_LENGTHS, f"{caret}{power}", power) for caret in ("", "^")]
    plain, prefixed = {}, {}
    for quantity, sizes, suffix, power in tables:
        prefixes = _PREFIXES | (_BINARY_PREFIXES if quantity == "information" else {})
        for names, size in sizes.items():
            for marked in names.split():
                name = marked.rstrip("*") + suffix
                plain[name] = unit = _Unit(quantity, size**power, _FREEZING_POINTS.get(name, 0.0))
                for prefix, factor in prefixes.items() if marked.endswith("*") else ():
                    prefixed[prefix + name] = _Unit(quantity, unit.size * factor**power, unit.origin / factor)
    return prefixed | plain


@excel_function("CONVERT")
def convert(number: StrictNumber, from_unit: Text, to_unit: Text) -> float:
    source, target = _units().get(from_unit), _units().get(to_unit)
    if source is None or target is None:
        raise Fail(ExcelError.NA)
    require(source.quantity == target.quantity, ExcelError.NA)
    return (
        number if source == target else (number - source.origin) * source.size / target.size + target.origin
    )
