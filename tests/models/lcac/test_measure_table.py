import pytest
import xlsxwriter

from tests.models.lcac.books import CORRECTED, EXAMPLE, GUIDE, MEASURES, load, published
from xlmodel.api.lcac import lcac
from xlmodel.errors import XlmodelError
from xlmodel.models.lcac.inputs import PILLARS

GUIDES_FACILITY = {"state": "ca", "clean_share": 0.5}


@pytest.fixture
def table(tmp_path):
    def written(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return tmp_path / "t.csv"

    return written


def test_the_guides_measures_as_a_table():
    result = lcac(MEASURES, factors=EXAMPLE, **GUIDES_FACILITY)
    assert [measure.lcac for measure in result.measures] == pytest.approx(CORRECTED, abs=1e-6)
    assert result.measures[5].pillar == PILLARS[2]


def test_the_workbooks_own_table_pasted_with_its_hints_and_units(corpus, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet("Assessment Recommendations")
        for row, values in enumerate(published(corpus, GUIDE)[sheet.name].rows("D27:W94")):
            sheet.write_row(row, 0, values)
    result = lcac(tmp_path / "t.xlsx", **GUIDES_FACILITY)
    assert [measure.lcac for measure in result.measures] == pytest.approx(CORRECTED, abs=1e-6)


def test_a_table_as_typed(table):
    text = (
        "Plant 7\n\nMeasure; Energy source; Electricity saved (kWh/yr); Electricity cost savings; Capex; "
        "O&M; Discount rate\nCompressor; electricity; 44.000; 4.500,00 $; $17.000; 1300; 5 %\n"
        "Total;;44.000;;;;\n"
    )
    result = lcac(table(text), grid_factor=0.0004)
    assert [measure.lcac for measure in result.measures] == pytest.approx([-96.879448])
    assert "row 5 is a total" in result.warnings[0]


def test_conserved_energy_leaves_out_the_carbon_price():
    # 'Inputs for Conserved Energy'!AB17:AE17 of the version of 2025-05-12, by Excel.
    pump = lcac(load(EXAMPLE), carbon_price=100).measures[3]
    from_table = lcac(MEASURES, state="TX", carbon_price=100).measures[3]
    for measure in (pump, from_table):
        figures = measure.energy_mmbtu, measure.lcce_mmbtu, measure.energy_mwh, measure.lcce_mwh
        assert figures == pytest.approx((2016.52406, 5.242936246719, 590.9851471510548, 17.88963248487977))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,fuel,fuel saved\na,Naturel Gas,5\n", r"row 2, column B .* Did you mean Natural Gas"),
        ("name,fuel saved\na,5\n", "row 2, column B .* until primary_source names it"),
        ("name,capex\n,5\n", "row 2, column A .* no name"),
        ("name,capex,life\na,5,0\n", "lifetime must be above 0"),
        ("name,capex,discount rate\na,5,7\n", "write 7% or 0.07"),
        ("name,electricity saved (MWh)\na,5\n", "must be in kWh/yr"),
        ("name,capex (k$)\na,5\n", "must be in dollars"),
        ("name,electricity saved\na,5\n", "need a grid factor"),
        ("name,colour\na,red\n", "no column of energy saved"),
        ("name,capex\n", "no measures"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(table, text, message):
    with pytest.raises(XlmodelError, match=message):
        lcac(table(text))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"state": "XX"}, "The states are AK"),
        ({"state": "CA", "baseline": "1999"}, "The baselines are"),
        ({"state": "CA", "clean_share": 50}, "between 0% and 100%"),
        ({"state": "CA", "de_escalation": -0.02}, "only to a custom grid factor"),
        ({"state": "CA", "grid_factor": 0.0004}, "one or the other"),
        ({"grid_factor": 400}, "in t CO2e/kWh"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(XlmodelError, match=message):
        lcac(MEASURES, **settings)
