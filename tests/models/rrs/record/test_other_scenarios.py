"""From one saved scenario to the others. Expected values are Excel's own exports of those others."""

from tools.rrs_other_scenarios import KEY_RESULTS, differing, outcomes
from xlmodel.errors import XlmodelError
from xlmodel.harness.recalculate import scenario_inputs
from xlmodel.models.rrs.port import PORT
from xlmodel.workbook.load import load_books

# How many scenarios of each export miss. docs/rrs-scenarios.md gives each cause.
KNOWN_MISSES = {
    "airplanes-bff4a8": 1,
    "bioplastic-083138": 2,
    "carpooling-bb3415": 2,
    "coveredmanurelagoons-eed7a2": 2,
    "electricbikes-9bda62": 5,
    "greenroofs-235976": 14,
    "hybridcars-82545a": 3,
    "solarhotwater-d6acd9": 2,
    "sustainableclothing-eddd51": 1,
}


def gives_excels_results(saved, export):
    scenario = next(one for one in PORT.scenarios(saved) if one.name == export.scenario)
    try:
        figures = PORT.results(scenario_inputs(saved, PORT, scenario)[0]).figures
    except XlmodelError:
        return False
    return not differing([figures[name] for name in KEY_RESULTS], export)


def test_three_quarters_of_the_other_scenarios_follow_from_the_first(corpus):
    found = {}
    for path in sorted((corpus / "rrs").glob("*.zip")):
        saved, *others = load_books(path)
        found[path.stem] = [gives_excels_results(saved, export) for export in others]
    assert sum(map(sum, found.values())) >= 0.75 * sum(map(len, found.values())) > 0
    assert {name: right.count(False) for name, right in found.items() if not all(right)} == KNOWN_MISSES


def test_batch_does_the_same_from_a_values_only_xlsx(corpus, tmp_path):
    books = load_books(corpus / "rrs" / "trains-4e32f3.zip")
    assert [wrong for _, wrong in outcomes(books, books[0], tmp_path)] == ["", ""]
