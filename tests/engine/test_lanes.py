"""Lanes give exactly what one-at-a-time recalculation gives, and so does recalculation after a change."""

import pickle
import random
import re
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.books import make_book, same
from tests.functions.cases import CELLS, read_cases
from xlmodel.engine.compiled import compile_model
from xlmodel.engine.engine import Engine
from xlmodel.engine.forms import SPECIAL_FORMS
from xlmodel.errors import XlmodelError
from xlmodel.formula import tree
from xlmodel.formula.parser import parse
from xlmodel.functions.registry import all_functions
from xlmodel.workbook.book import DataTable, Formula
from xlmodel.workbook.values import ExcelError, Uncomputed

NOW = datetime(2020, 1, 1)
ODD = [None, "", "east", "7", True, ExcelError.NA, 0.0, -1.0]
_LITERAL = re.compile(r'\{[^}]*\}|("(?:[^"]|"")*")|(?<=[(,=])(-?[0-9.]+)(?=[,)])')


def assert_lanes_agree(book, inputs, outputs, cases):
    model = compile_model(book, inputs, outputs, seed=0, now=NOW)
    results = model.evaluate([list(column) for column in zip(*cases)])
    for lane, case in enumerate(cases):
        engine = Engine(book, seed=0, now=NOW, track=False)
        for ref, value in zip(inputs, case):
            engine.set(ref, value)
        for ref, result in zip(outputs, results):
            ours, expected = result.tolist()[lane], engine.get(ref)
            assert same(_without_reasons(ours), _without_reasons(expected)), (ref, case, ours, expected)


def _without_reasons(value):
    """Which cell of a cycle is named first depends on where evaluation entered it."""
    if isinstance(value, list):
        return list(map(_without_reasons, value))
    return Uncomputed("") if isinstance(value, Uncomputed) else value


def _formulas_by_function():
    formulas = {name: [] for name in (*all_functions(), *SPECIAL_FORMS)}
    extra = ["=RAND()*A1", "=RANDBETWEEN(1,100)", "=RANDARRAY(2,1,1,9)", "=NOW()+A1", "=TODAY()+A1"]
    extra += ["=SINGLE(A1:A30)+A1", "=SUM(ANCHORARRAY(N1))", "=COVARIANCE.P(A1:A5,B1:B5)"]
    extra += [f"=ROWS({name}(A1:A9))" for name in ("TRIMRANGE", "_TRO_ALL", "_TRO_LEADING", "_TRO_TRAILING")]
    for formula in [case.formula for case in read_cases()] + extra:
        if not re.search(r"\b[A-Z]:[A-Z]\b", formula):
            for name in {node.name for node in tree.walk(parse(formula)) if isinstance(node, tree.Call)}:
                formulas.get(name, []).append(formula)
    return formulas


FORMULAS = _formulas_by_function()
UNSUPPORTED = {
    name for name, found in all_functions().items() if found.body.__module__.endswith("unsupported")
}


def _varied(value, chance, may_be_odd):
    if may_be_odd and chance.random() < 0.25:
        return chance.choice(ODD)
    if isinstance(value, str):
        return chance.choice([value, value, value.upper(), value[1:]])
    return chance.choice([value, value, value + 1, value * chance.uniform(0.5, 1.5)])


@pytest.mark.parametrize("name", [name for name in FORMULAS if name not in UNSUPPORTED])
def test_every_function_in_lanes(name):
    assert FORMULAS[name], f"fixtures/functions has no row that calls {name}"
    chance = random.Random(name)
    formula = max(FORMULAS[name], key=lambda text: (text.startswith(f"={name}("), len(text)))
    inputs = {"A1": 3.0, "A2": 7.0, "B3": 12.0, "C1": "east", "G2": 20.0, "H3": 10.0}

    def as_input(literal):
        if not literal.lastindex:
            return literal[0]
        address = f"Y{len(inputs)}"
        inputs[address] = float(literal[2]) if literal[2] else literal[1][1:-1].replace('""', '"')
        return address

    book = make_book({**CELLS, "N1": "=>A1:A2", "AA20": "=>" + _LITERAL.sub(as_input, formula)[1:]})
    for may_be_odd in (False, True):
        cases = [[_varied(value, chance, may_be_odd) for value in inputs.values()] for _ in range(4)]
        assert_lanes_agree(book, list(inputs), ["AA20:AC22"], [list(inputs.values()), *cases])


ADDRESSES = [f"{column}{row}" for column in "AB" for row in range(1, 7)]
INPUTS = ["A1", "B1", "A2"]
numbers = st.sampled_from([0.0, 1.0, 2.0, 3.0, -1.0, 0.1, 0.3, 0.1 + 0.2, -2.5, 1e200, 1e-200])
values = numbers | numbers | st.sampled_from(ODD)
cell_refs = st.sampled_from(INPUTS + ADDRESSES + ["D2", "0", "2", '"east"'])
range_refs = st.sampled_from(["A1:A3", "$A$1:$B$2", "A$1:A4", "$B$1:$B$30", "D1:D3", "A1:B1"])
PATTERNS = [
    *(f"({{0}}{symbol}{{1}})" for symbol in ("+", "-", "*", "/", "^", "&", "=", "<>", "<", ">=")),
    *("{0}-{1}", "-{0}", "IF({0},{1},{2})", "IFERROR({0},{1})", "CHOOSE({0},{1},{2})", "AND({0}>0,{1}>0)"),
    *("SUM({r},{0})", "SUM({r})", "MAX({r},{0})", "AVERAGE({r})", "COUNT({r})", "SUMPRODUCT({r}*{0})"),
    *(
        "SUMIF({r},{0})",
        'SUMIF(A5:A6,">0",{r})',
        "COUNTIF({r},{0})",
        "MATCH({0},{r})",
        "MATCH({0},{{0,1,2}})",
    ),
    *("INDEX({r},{0},1)", "SUM(OFFSET(A1,{0},0,2))", 'INDIRECT("A"&{0})', "ABS({0})", "SQRT({0})"),
    *(
        "ROUND({0},1)",
        "EXP({0})",
        "LN({0})",
        "LET(x,{0},IF(x>1,x,{1}))",
        "IF({0}>1,MYSTERY(),{1})",
        "ISNUMBER({0})",
    ),
]
expressions = st.recursive(
    cell_refs,
    lambda inner: st.builds(
        lambda pattern, a, b, c, r: pattern.format(a, b, c, r=r),
        st.sampled_from(PATTERNS),
        inner,
        inner,
        inner,
        range_refs,
    ),
    max_leaves=7,
)
sheets = st.builds(
    lambda formulas, spill: (
        {address: "=" + text for address, text in formulas.items()} | {"D1": "=>" + spill}
    ),
    st.dictionaries(st.sampled_from(ADDRESSES[2:6] + ADDRESSES[7:]), expressions, min_size=2, max_size=6),
    st.sampled_from(["A1:A2*2", "SEQUENCE(MIN(N(B1),3))", "IF(A1>1,A1:A2,B1)"]),
)


@settings(max_examples=150)
@given(
    sheets,
    st.lists(
        st.tuples(values, values, values) | st.tuples(numbers, numbers, numbers), min_size=2, max_size=6
    ),
)
def test_any_sheet_in_lanes(cells, cases):
    assert_lanes_agree(make_book(cells), INPUTS, ["A1:D6"], cases)


@settings(max_examples=150)
@given(
    sheets, st.lists(st.tuples(st.sampled_from(ADDRESSES + ["B20", "D2"]), values), min_size=2, max_size=6)
)
def test_recalculation_after_changes_equals_a_fresh_one(cells, changes):
    book = make_book(cells)
    engine = Engine(book)
    for count, (ref, value) in enumerate(changes, 1):
        engine.recalculate()
        engine.set(ref, value)
        fresh = Engine(book, track=False)
        for change in changes[:count]:
            fresh.set(*change)
        assert same(_without_reasons(engine.get("A1:D6")), _without_reasons(fresh.get("A1:D6")))


def test_long_totals_to_the_end_of_a_column():
    book = make_book({"A1": 1, "A2:A1200": "=A$1/ROW()", "B2:B4": "=SUM(A2:A$1200)"})
    assert Engine(book, track=False).get("B3") == pytest.approx(
        sum(1 / row for row in range(3, 1201)), rel=1e-13
    )
    assert_lanes_agree(book, ["A1"], ["B2:B4"], [[0.1], [7.0], [ExcelError.NA]])


def test_cycles_and_data_tables_in_lanes():
    cells = {"A1": 1, "B1": "=A1+C1", "C1": "=0.2*B1", "E1": "=A1*A2", "D2": 5, "D3": 6}
    cells["E2:E3"] = Formula("", 0, "table", table=DataTable(None, "A2", False))
    assert_lanes_agree(make_book(cells, iterate=True), ["A1"], ["B1:E3"], [[1.0], [2.0], [1.0], ["x"]])


def test_a_compiled_model_is_a_picklable_function_of_arrays(monkeypatch):
    monkeypatch.setattr("xlmodel.engine.compiled._MOST_LANES", 16)
    book = make_book({"A1": 1, "A2": "=A1", "B1": "=A1*10+A2", "B2": "=1/A1"})
    model = pickle.loads(pickle.dumps(compile_model(book, ["A1", "A2"], ["B1", "B2"])))
    cases = np.arange(100.0).reshape(50, 2)
    assert model(cases)[:, 0].tolist() == (cases[:, 0] * 10 + cases[:, 1]).tolist()
    assert np.isnan(model(cases)[0, 1])
    assert model([2, 3]).tolist() == [23.0, 0.5]
    assert model.evaluate([[0, 4], 1])[1].tolist() == [ExcelError.DIV0, 0.25]
    assert compile_model(book, ["A1"], ["B1"])([2]) == 22.0


def test_a_model_never_turns_an_uncomputed_cell_into_a_number():
    with pytest.raises(XlmodelError, match="unknown function MYSTERY"):
        compile_model(make_book({"B1": "=MYSTERY(A1)"}), ["A1"], ["B1"])([1])
