"""Whatever it is given, a function gives Excel values or a skipped cell, and never raises."""

import math
import random
import re
from datetime import datetime

import pytest

from tests.functions.cases import evaluate, read_cases
from xlmodel.workbook.values import ExcelError, Uncomputed

ODD = [
    *("0", "-1", "0.5", "-0.5", "2", "1E-300", "1E+307", "-1E+307", "1E+15", "2958465.9999999"),
    *("", "TRUE", '""', '"a"', '"1e400"', '"é😀"', "#N/A", "Z1", "Z1:Z2", "A1:D5", "(A1,B2)", "A:Y"),
    *("{1,2}", '{1;"a";TRUE}', "{1E+307;-1E+307;1E+307}", "LAMBDA(x,x)", "LAMBDA(x,y,A1:A2)"),
]


def _arguments(text):
    """The arguments of a call, or None if `text` is not the inside of one."""
    arguments, depth = [""], 0
    for token in re.findall(r'"[^"]*"|.', text):
        depth += (token in "({") - (token in ")}")
        if depth < 0:
            return None
        if token == "," and not depth:
            arguments.append("")
        else:
            arguments[-1] += token
    return arguments


def _sound_calls():
    """The longest call of each function in the fixtures. Spoiling one reaches further than noise does."""
    calls = {}
    for case in read_cases():
        formula = re.sub(r"^=(?:ROUND|IMREAL)\(([A-Z]+\(.*\))(?:,\d)?\)$", r"=\1", case.formula)
        found = re.fullmatch(r"=([A-Z.\d]+)\((.+)\)", formula)
        if found and (arguments := _arguments(found[2])):
            calls[found[1]] = max(calls.get(found[1], []), arguments, key=len)
    return calls


CALLS = _sound_calls()


def spoiled_formulas(name, count):
    chance = random.Random(name)
    for _ in range(count):
        arguments = list(CALLS[name])
        for _ in range(chance.choice([1, 1, 2, 3])):
            arguments[chance.randrange(len(arguments))] = chance.choice(ODD)
        yield f"={name}({','.join(arguments)})"


def check(formula):
    for row in evaluate(formula, seed=0, now=datetime(2020, 1, 1)):
        for value in row:
            is_number = type(value) is float and math.isfinite(value)
            assert is_number or type(value) in (str, bool, ExcelError, Uncomputed), formula


@pytest.mark.parametrize("name", CALLS)
def test_odd_arguments_give_values(name):
    for formula in spoiled_formulas(name, 15):
        check(formula)
