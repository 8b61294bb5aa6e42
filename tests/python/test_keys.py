"""Every key of the program's JSON can be had from C and from Python."""

import ctypes
import inspect
import math
import typing

import edgetune as et
import numpy as np
import pytest
from fronts import C, averaging_data, by_program, doubles

CAMPUS, TANKS, READINGS = "data/campus.csv", "data/tanks.json", "data/campus-readings.csv"


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        yield "/".join(map(str, path)), value
        return
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(inner, (*path, key))


def same(found, expected):
    return math.isnan(found) if expected is None else found == expected


def numbers_at(c, report, key):
    values = doubles([0] * c.make("report_size", report, key, kind=ctypes.c_int).value)
    c.call("report_numbers", report, key, len(values), values)
    return list(values)


def c_result(c, job, source):
    """Its report, or None, and its weights, or None."""
    suffix = "_problem" if source == TANKS else ""
    given = c.make("read_problem" if suffix else "read_network", source)
    uniform = c.make(f"make{suffix}_weights", given, "uniform")
    if job == "design":
        made = c.make("design" + suffix, given)
        return c.make("design_report", made), made
    if job == "rate":
        c.call("rate", uniform)
        return None, uniform
    name, *arguments = {
        "info": ("problem_info" if suffix else "info", given),
        "verify": ("verify" + suffix, given),
        "mix": ("mix", given, None),
        "solve": ("solve", uniform, given)
        if suffix
        else ("solve_averaging", uniform, 2, *map(doubles, averaging_data(READINGS))),
    }[job]
    return c.make(name, *arguments), None


@pytest.mark.parametrize(
    ("job", "source", "options"),
    [
        ("design", CAMPUS, {"effort": "low", "links": "fewest"}),
        ("design", CAMPUS, {"effort": "low", "objective": "connectivity"}),
        ("design", TANKS, {"effort": "low"}),
        ("rate", CAMPUS, {}),
        ("info", CAMPUS, {}),
        ("info", TANKS, {}),
        ("verify", CAMPUS, {"effort": "low"}),
        ("verify", TANKS, {"effort": "low"}),
        ("mix", CAMPUS, {}),
        ("solve", TANKS, {}),
        ("solve", CAMPUS, {}),
    ],
)
def test_every_key(job, source, options):
    data = {"data": READINGS} if (job, source) == ("solve", CAMPUS) else {}
    expected = by_program(job, source, options | data)
    result = getattr(et, job)(source, **options, **data)
    assert {key: getattr(result, "report", result)[key] for key in expected} == expected

    c = C()
    for name, value in options.items():
        c.call("set_text", name, value)
    report, weights = c_result(c, job, source)
    for key, value in leaves(expected):
        if data and key.startswith("variables/"):
            continue  # They are the headings of a table, and C gives arrays.
        if isinstance(value, str):
            assert c.make("report_text", report, key, kind=ctypes.c_char_p).value.decode() == value
            continue
        if report:
            assert same(*numbers_at(c, report, key), value), key
        if weights and "/" not in key:
            assert same(c.make("figure", weights, key, kind=ctypes.c_double).value, value), key


def test_c_starts_from_a_shifted_state():
    c = C()
    problem = c.make("read_problem", TANKS)
    uniform = c.make("make_problem_weights", problem, "uniform")
    first = c.make("solve", uniform, problem)
    state = [numbers_at(c, first, f"state/{part}") for part in ("values", "multipliers")]
    c.call("set_state", *(x for part in state for x in (len(part), doubles(part))))
    c.call("set_number", "instance", ctypes.c_double(1))
    seen = []
    for shift in {}, {"to tower": "level"}:
        names = [(ctypes.c_char_p * 1)(*map(str.encode, x)) for x in (shift, shift.values())]
        c.call("set_shift", len(shift), *names)
        seen.append(numbers_at(c, c.make("solve", uniform, problem), "errors"))
        expected = et.solve(TANKS, instance=1, state=et.State(*map(np.array, state)), shift=shift)
        assert seen[-1] == list(expected.errors)
    assert seen[0] != seen[1]
    c.call("set_state", 0, None, 0, None)
    c.call("set_shift", 0, None, None)
    cold = numbers_at(c, c.make("solve", uniform, problem), "errors")
    assert cold == list(et.solve(TANKS, instance=1).errors) != seen[0]


@pytest.mark.parametrize("options", [{"metric": "member"}, {"grouping": "coordinator"}])
def test_c_gives_each_member_s_penalty(options):
    c, expected = C(), et.design(TANKS, effort="low", **options)
    for name, value in (options | {"effort": "low"}).items():
        c.call("set_text", name, value)
    made = c.make("design_problem", c.make("read_problem", TANKS))
    c.library.edgetune_member_variable.restype = ctypes.c_char_p
    c.library.edgetune_member_metric.restype = ctypes.POINTER(ctypes.c_double)
    penalties = [
        x for j in range(len(expected.groups)) for x in expected.penalty_matrices(j).values()
    ]
    for k, penalty in enumerate(penalties):
        width, size = c.library.edgetune_member_variable_count(made, k), ctypes.c_int()
        names = [c.library.edgetune_member_variable(made, k, i) for i in range(width + 1)]
        assert names.pop() is None and {x.decode() for x in names} <= set(
            et.read_problem(TANKS).variables
        )
        metric = c.library.edgetune_member_metric(made, k, ctypes.byref(size))[: size.value]
        is_matrix = len(metric) == width**2
        metric = np.reshape(metric, (width, width)) if is_matrix else np.diag(metric or [1] * width)
        assert expected.gamma * expected.weights[k] * metric == pytest.approx(penalty)
    assert c.library.edgetune_member_variable_count(made, len(penalties)) == 0


def test_the_overloads_of_design_have_all_its_options():
    hints = typing.get_type_hints(et.design)
    assert hints.pop("return") == et.Design | et.ProblemDesign
    assert set(hints) == set(inspect.signature(et.design).parameters)
    del hints["network"], hints["problem"]
    assert hints == typing.get_type_hints(et._design._DesignOptions)
