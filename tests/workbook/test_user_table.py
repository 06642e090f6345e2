import pytest

from tests.support import write_book
from xlmodel.errors import XlmodelError
from xlmodel.workbook.user_table import read_table, table_from_bytes
from xlmodel.workbook.values import ExcelError

COLUMNS = {"name": ["measure"], "cost": [], "rate": []}
CLEAN = "name,cost,rate\nCafé,17000,0.05\nPump,-1705,\n"


def known(content):
    data = content.encode() if isinstance(content, str) else content
    return table_from_bytes(data, "t.csv", columns=COLUMNS, required=["name"])


def cases(text):
    table = table_from_bytes(text.encode(), "t.csv", is_heading=lambda heading: "!" in heading)
    return {heading: table.values(i) for i, heading in enumerate(table.header)}


def assert_clean(table):
    assert table.texts("name") == ["Café", "Pump"]
    assert table.numbers("cost") == [17000, -1705]
    assert table.fractions("rate") == [0.05, None]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("17000", "１７０００"),
        *(CLEAN.encode(encoding) for encoding in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
        CLEAN.replace("\n", "\r").encode("mac-roman"),
        CLEAN.replace("\n", "\r\n") + "\x1a",
        "sep=;\nname;cost;rate\nCafé;17.000;0,05\nPump;-1.705;\n",
        "name;cost;rate\nCafé;17 000,00 €;5 %\nPump;1705-;–\n",
        "name\tcost\trate\nCafé\t$17,000\t5%\nPump\t(1,705)\t-\n",
        'Plant, 2\n\n MEASURE ,Cost ($),Rate (%),\n,,,\nCafé , "$17,000",5,\n\nPump,"(1,705)", $- ,\n',
        ",name,cost,rate\n,Café,1.7E4,.05\n,Pump,−1705\n",
    ],
)
def test_tables_as_people_save_them_read_like_the_clean_one(content):
    assert_clean(known(content))


def test_a_worksheet_with_a_title_and_typed_text(tmp_path):
    cells = {"B1": "Plant 7", "B3": "Name", "C3": "Cost", "D3": "Rate", "B4": "Café", "C4": 17000}
    cells |= {"D4": "5%", "B6": " Pump", "C6": "(1,705)"}
    table = read_table(write_book(tmp_path / "t.xlsx", {"Notes": {"A1": "x"}, "S": cells}), columns=COLUMNS)
    assert_clean(table)
    assert list(table.row_numbers) == [4, 6]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "name;cost\na;5\nb;1,234\n",
            r"row 3, column B \(cost\): '1,234' is ambiguous: it may be 1234 or 1.234",
        ),
        ("name;cost\na;1.234\n", "row 2, column B .* ambiguous"),
        ("name;cost\na;1.5\nb;2,5\n", "row 3, column B .* decimal point"),
        ("name,cost,rate\na,$17,000,\nb,5,\n", "row 2 has 4 cells"),
        ("name,cost\na,1,5\n", "row 2, column C"),
        ("name,cost\na,about 5\n", "row 2, column B .* not a number"),
        ("name,cost\na,nan\n", "not a number"),
        ("name,cost\na,1e999\n", "not a number"),
        ("name,rate\na,5\n", "write 5% or 0.05"),
        ('name,cost\n"a,1\nb,2\n', "row 2: a quotation mark"),
        ("nme,cost\na,1\n", "no column for name.*did you mean name"),
        ("name,Measure\na,b\n", "both give name"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\x01\x02", "neither a CSV"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_place(content, message):
    with pytest.raises(XlmodelError, match=message):
        table = known(content)
        table.numbers("cost"), table.fractions("rate")


def test_cases_keep_their_types():
    assert cases("A!B1\n1\ntrue\n#N/A\n'007\n5%\nwords\n-\n") == {
        "A!B1": [1.0, True, ExcelError.NA, "007", 0.05, "words", None]
    }


def test_one_column_may_have_a_title_and_decimal_commas():
    assert cases("Runs, May\nA!B1\n0,5\n1,250\n") == {"A!B1": [0.5, 1.25]}
    assert cases("A!B1\n1.125\n2.250\n") == {"A!B1": [1.125, 2.25]}


def test_a_heading_may_hold_another_delimiter():
    assert cases("'a, b'!A1;S!B2\n0,5;2\n") == {"'a, b'!A1": [0.5], "S!B2": [2.0]}


def test_guesses_and_unused_columns_are_told(tmp_path):
    path = tmp_path / "t.csv"
    path.write_bytes("name,cots\nCafé,1\n".encode("cp1252"))
    with pytest.warns(UserWarning) as told:
        read_table(path, columns=COLUMNS)
    assert "windows-1252" in str(told[0].message)
    assert "did you mean cost" in str(told[1].message)


def test_guarded_text_comes_back_as_typed():
    assert known("name\n'=1+1\n=1+1\n$5 to $9\n").texts("name") == ["=1+1", "=1+1", "$5 to $9"]


def test_one_stray_byte_does_not_spoil_a_utf8_file():
    table = known("name\nCafé crème\nSão".encode() + b"\xff\n")
    assert table.texts("name")[0] == "Café crème" and "not UTF-8" in table.notes[0]
