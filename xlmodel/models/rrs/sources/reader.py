"""A workbook's input sheets to `Sources`."""

from dataclasses import replace
from typing import Any, get_args

import numpy as np

from xlmodel.errors import XlmodelError
from xlmodel.models.rrs.layout import CONTROLS, edition_of
from xlmodel.models.rrs.regions import REGIONS
from xlmodel.models.rrs.sheets.custom_adoption import is_known
from xlmodel.models.rrs.sources import layout
from xlmodel.models.rrs.sources.inputs import (
    ALL_SOURCES,
    CustomAdoption,
    CustomScenario,
    Forecast,
    Growth,
    Prognostications,
    RegionalForecast,
    SCurve,
    Source,
    Sources,
    Tam,
    Trend,
)
from xlmodel.models.rrs.sources.layout import as_name, column_names, is_yes
from xlmodel.models.rrs.sources.quirks import with_quirks
from xlmodel.models.rrs.sources.variable_reader import read_variables
from xlmodel.workbook.book import Sheet, Workbook


def read_sources(book: Workbook, controls: Sheet | None = None) -> Sources:
    """The source tables of `book`, under the selectors of `controls`: by default its Advanced Controls."""
    controls = controls or book[CONTROLS]
    cells = layout.selectors(edition_of(controls))
    tam, adoption, curves = book[layout.TAM], book[layout.ADOPTION], book[layout.S_CURVE]
    pds, ref = book[layout.CUSTOM_PDS], book[layout.CUSTOM_REF]
    try:
        sources = Sources(
            tam=_tam(tam, controls, cells),
            prognostications=_prognostications(adoption, controls, cells),
            s_curve=_s_curve(curves, controls, cells),
            custom_pds=_custom(pds, as_name(controls[cells["custom_pds"]])),
            custom_ref=_custom(ref, as_name(controls[cells["custom_ref"]])),
            variables=read_variables(book, controls),
        )
    except XlmodelError as fault:
        raise XlmodelError(f"{book}: {fault}") from fault
    return with_quirks(sources, book)


def _multiple(sheet: Sheet, address: str) -> float:
    value = sheet[address]
    if value is not None and not isinstance(value, float):
        raise XlmodelError(f"{sheet.name}!{address} is {value!r}, but must be a number")
    return value or 0.0


def _choice(sheet: Sheet, address: str, allowed: tuple[str, ...], leftover: str | None) -> Any:
    """The allowed word in a cell. A cell that nothing reads may hold anything, and gives `leftover`."""
    text = as_name(sheet[address])
    word = next((word for word in allowed if word.casefold() == text.strip().casefold()), leftover)
    if word is None:
        raise XlmodelError(f"{sheet.name}!{address} is {text!r}, but must be one of {', '.join(allowed)}")
    return word


def _curve_settings(sheet: Sheet, trend: str, growth: str, in_use: bool) -> dict[str, Any]:
    return {
        "trend": _choice(sheet, trend, get_args(Trend), None if in_use else "3rd Poly"),
        "growth": _choice(sheet, growth, get_args(Growth), None if in_use else "Medium"),
    }


def _multiples(sheet: Sheet, cells: layout.Settings) -> dict[str, Any]:
    return {"high_sd": _multiple(sheet, cells.high_sd), "low_sd": _multiple(sheet, cells.low_sd)}


def _sources(sheet: Sheet, block: layout.Block) -> tuple[Source, ...]:
    columns = np.ascontiguousarray(sheet.numbers(block.data).T)
    filled = ~np.isnan(columns).all(axis=1)
    if not filled.any():
        return ()
    names = column_names(sheet, block)
    return tuple(Source(names[i][1], names[i][0], columns[i]) for i in np.flatnonzero(filled))


def _regions(sheet: Sheet, blocks: list[layout.Block], in_use: bool) -> tuple[RegionalForecast, ...]:
    forecasts = []
    for region, block in enumerate(blocks, 1):
        cells, sources = layout.regional_settings(region), _sources(sheet, block)
        included = as_name(sheet[cells.included]).strip().casefold() != "n"
        if sources or not included:
            settings = _curve_settings(sheet, cells.trend, cells.growth, in_use) | _multiples(sheet, cells)
            forecasts.append(
                RegionalForecast(REGIONS[region], sources=sources, included=included, **settings)
            )
    return tuple(forecasts)


def _regional_sum(sheet: Sheet, kind: str) -> bool:
    return all(is_yes(sheet[address]) for address in layout.REGIONAL_SUM_SWITCHES[kind])


def _tam(sheet: Sheet, controls: Sheet, cells: dict[str, str]) -> Tam:
    world, integrated, *regional = layout.blocks(sheet, layout.TAM)
    own = layout.WORLD_SETTINGS
    settings = _curve_settings(sheet, own.trend, own.growth, in_use=True) | _multiples(sheet, own)

    def with_selectors(forecast: RegionalForecast) -> RegionalForecast:
        place = layout.regional_settings(REGIONS.index(forecast.region))
        source, pds_source = as_name(sheet[place.source]), as_name(sheet[place.pds_source])
        return replace(forecast, source=source or ALL_SOURCES, pds_source=pds_source)

    return Tam(
        current_source=as_name(controls[cells["current_tam"]]),
        ref_source=as_name(controls[cells["ref_tam"]]),
        pds_source=as_name(controls[cells["pds_tam"]]),
        regional_sum=_regional_sum(sheet, layout.TAM),
        world=Forecast(sources=_sources(sheet, world), **settings),
        integrated=_sources(sheet, integrated),
        regions=tuple(map(with_selectors, _regions(sheet, regional, in_use=True))),
    )


def _prognostications(sheet: Sheet, controls: Sheet, cells: dict[str, str]) -> Prognostications:
    world, *regional = layout.blocks(sheet, layout.ADOPTION)
    in_use = "prognostication" in as_name(controls[cells["basis"]]).casefold()
    settings = _curve_settings(controls, cells["trend"], cells["growth"], in_use)
    return Prognostications(
        source=as_name(controls[cells["prognostication"]]),
        regional_sum=_regional_sum(sheet, layout.ADOPTION),
        world=Forecast(
            sources=_sources(sheet, world), **settings, **_multiples(sheet, layout.WORLD_SETTINGS)
        ),
        regions=_regions(sheet, regional, in_use),
    )


def _s_curve(sheet: Sheet, controls: Sheet, cells: dict[str, str]) -> SCurve:
    innovation, imitation = np.nan_to_num(controls.numbers(cells["bass"])).T
    return SCurve(
        model="bass" if as_name(sheet["J13"]).casefold().startswith("alternate") else "logistic",
        transition_years=_multiple(sheet, "A15"),
        innovation=innovation,
        imitation=imitation,
    )


def _custom(sheet: Sheet, choice: str) -> CustomAdoption:
    has_flags = sheet["S24"] is not None
    tables = []
    for number, row in layout.custom_table_rows(sheet).items():
        values = sheet.numbers(layout.custom_table(row)).T
        filled = np.flatnonzero(~np.isnan(values).all(axis=1))
        name = as_name(sheet.value(row, 2))
        if len(filled) or (name and not name.startswith("[Type")) or name == choice:
            included = not has_flags or is_yes(sheet.value(layout.CUSTOM_NAME_ROWS[number - 1], 19))
            rows = np.ascontiguousarray(values[: filled.max(initial=0) + 1])
            tables.append(CustomScenario(name, rows, number, included))
    custom = CustomAdoption(
        choice, _multiple(sheet, "AO25"), _multiple(sheet, "AO26"), scenarios=tuple(tables)
    )
    return custom if is_known(custom) else replace(custom, lost_name=choice)
