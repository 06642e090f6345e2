import numpy as np
import pytest

from tests.support import write_book
from xlmodel.errors import XlmodelError
from xlmodel.testing import assert_agrees

INPUTS = {"price": "S!A1", "count": "S!A2"}


@pytest.fixture
def book(tmp_path):
    cells = {
        "A1": 2.5,
        "A2": 4,
        "A3": "net",
        "B1": ("=A1*A2*IF(A2>=37,0.9,1)", 10),
        "B2": ("=A1/A2", 0.625),
        "B3": ('=IF(A3="net",A1,2*A1)', 2.5),
        "B4": ("=SUM(A1:A2)", 6.5),
        "B5": ("=A1+0*RAND()", 2.5),
        "B6": ("=A1+1", 99),
    }
    return write_book(tmp_path / "book.xlsx", {"S": cells})


def total(price, count):
    return price * count * (0.9 if count >= 37 else 1)


def test_a_right_function_passes_on_hundreds_of_cases(book):
    calls = []

    def counting(price, count):
        calls.append((price, count))
        return total(price, count)

    assert_agrees(counting, book, inputs=INPUTS, outputs="S!B1", vary={"count": (0, 100)})
    assert calls[0] == (2.5, 4)
    assert len(set(calls)) > 250


@pytest.mark.parametrize("seed", range(3))
def test_a_failure_gives_the_simplest_input(book, seed):
    with pytest.raises(AssertionError) as failure:
        assert_agrees(
            lambda price, count: price * count,
            book,
            inputs=INPUTS,
            outputs="S!B1",
            vary={"count": (0, 1000)},
            seed=seed,
        )
    assert str(failure.value).splitlines()[1:] == [
        "  price = 2.5  (S!A1, as stored)",
        "  count = 37  (S!A2, stored: 4)",
        "S!B1 is 83.25, but the function gives 92.5",
    ]


def test_the_stored_result_is_the_judge_at_the_stored_inputs(book):
    with pytest.raises(AssertionError, match="(?s)at its stored inputs.*is 99, but the function gives 3.5"):
        assert_agrees(lambda price: price + 1, book, inputs={"price": "S!A1"}, outputs="S!B6")


def test_dividing_by_zero_agrees_with_an_error_and_a_number_does_not(book):
    options = {"inputs": INPUTS, "outputs": "S!B2", "vary": {"count": (-2, 2)}}
    assert_agrees(lambda price, count: price / count, book, **options)
    with pytest.raises(AssertionError, match="is #DIV/0!, but the function gives 0"):
        assert_agrees(lambda price, count: count and price / count, book, **options)


def test_an_exception_or_a_nan_is_a_failure_where_the_workbook_has_a_number(book):
    with pytest.raises(AssertionError, match="raised IndexError"):
        assert_agrees(
            lambda price, count: [price * n for n in range(5)][count], book, inputs=INPUTS, outputs="S!B1"
        )
    with pytest.raises(AssertionError, match="gives nan"):
        assert_agrees(lambda price, count: np.nan, book, inputs=INPUTS, outputs="S!B1")


def test_ranges_choices_and_several_outputs(book):
    def model(numbers, basis):
        return {"sum": numbers.sum(), "price": numbers[0] * (1 if basis == "net" else 2)}

    inputs, outputs = {"numbers": "S!A1:A2", "basis": "S!A3"}, {"sum": "S!B4", "price": "S!B3"}
    assert_agrees(model, book, inputs=inputs, outputs=outputs, vary={"basis": ["net", "gross"]})
    with pytest.raises(AssertionError, match="basis = 'gross'"):
        assert_agrees(
            lambda numbers, basis: (numbers.sum(), numbers[0]),
            book,
            inputs=inputs,
            outputs=list(outputs.values()),
            vary={"basis": ["net", "gross"]},
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"outputs": "S!A3"}, "nothing to compare"),
        ({"outputs": "S!B5"}, "cannot be computed"),
        ({"outputs": "S!B3", "vary": {"prize": (0, 1)}}, "vary names prize"),
        ({"outputs": "S!B3", "vary": {"price": (1, 0)}}, "Give .low, high."),
        ({"outputs": "S!B3:B4"}, "gave 1 values"),
    ],
)
def test_a_check_that_cannot_be_made_is_no_pass(book, options, message):
    with pytest.raises(XlmodelError, match=message):
        assert_agrees(lambda price: price, book, inputs={"price": "S!A1"}, **options)
