"""Every case in data/cases.json, through the public interface."""

import json
from random import Random

import pytest
import sympy as sp
from support import CASES, NUMBERS, assert_result_witness, hidden, matrix, symbols_for

from exactsym import analyze, is_uecsm, parse_matrix, uecsm_condition, verify


def cases(group):
    return pytest.mark.parametrize("case", CASES[group], ids=lambda case: case["name"])


@cases("numbers")
@pytest.mark.parametrize("hide", [False, True], ids=["plain", "hidden"])
def test_numbers(case, hide):
    T = NUMBERS[case["name"]]
    T = hidden(Random(1), T, 1) if hide else T
    result = analyze(T if hide else case["matrix"])
    assert (result.verdict, result.certainty) == (case["verdict"], "proved")
    assert result.method == ("eigenvectors" if T.rows <= 3 else "intertwiner")
    assert is_uecsm(T) is (case["verdict"] == "yes")
    assert verify(result.to_json(witness=True))
    assert max(map(len, str(result).splitlines())) <= 100
    if case["verdict"] == "yes":
        assert_result_witness(T, result)
    else:
        assert result.conjugation is result.unitary is result.symmetric is None


@cases("families")
def test_families(case):
    symbols = symbols_for(case["symbols"])
    T = matrix(case["matrix"], symbols)
    result = analyze(T)
    assert (result.verdict, result.certainty) == (case["verdict"], "proved")
    assert verify(result)
    expected = sp.sympify(case.get("condition", "True"), locals=symbols)
    assert uecsm_condition(T) == expected
    document = json.loads(result.to_json())
    assert document["symbols"] == case["symbols"]
    assert sp.sympify(document.get("condition", "True"), locals=symbols) == expected
    for point in case.get("points", ()):
        values = {symbols[name]: sp.sympify(value) for name, value in point["at"].items()}
        assert result.condition.subs(values) is sp.sympify(point["uecsm"])
        assert is_uecsm(T.subs(values)) is point["uecsm"]


@cases("pastes")
def test_pastes(case):
    expected = matrix(case["matrix"], symbols_for(case.get("symbols", {})))
    assert parse_matrix(case["text"]) == expected
