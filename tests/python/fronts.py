"""One job with options by their library names, through each front. Each gives the JSON report.

The program stands for C++ too, since it can reach the library only through the public headers.
"""

import ctypes
import json
from pathlib import Path

import edgetune
from conftest import ROOT, Program

TABLE = "data/campus-energy.csv"
READING = "format", "columns", "radius", "nearest"
TEST_PROBLEMS = ("least-squares", "logistic")


def by_program(job, source, options):
    flags = []
    for name, value in options.items():
        if name == "certify":
            flags.append("--no-certificate")
            continue
        flags.append("--" + {"tolerance": "tol"}.get(name, name).replace("_", "-"))
        if value is not True:
            flags.append(value + 1 if name == "instance" else value)
    if job not in ("opf", "regression"):
        return Program()(job, source, *flags)
    Program()(
        "problem", job, source, *([TABLE] if job == "regression" else []), *flags, "-o", "p.json"
    )
    return json.loads(Path("p.json").read_text())


def by_python(job, source, options):
    options = dict(options)
    if reading := {name: options.pop(name) for name in READING if name in options}:
        columns = reading.pop("columns").split(",") if "columns" in reading else ()
        source = edgetune.read_network(source, columns=columns, **reading)
    if job == "verify":
        for name in {"objective", "grouping", "metric"} & set(options):
            options[name + "s"] = options.pop(name)
    if "without" in options:
        options["without"] = [options["without"].split(",")]
    if job == "rate" and "data" in options:
        options["exact_curvatures"] = averaging_data(options.pop("data"))[0]
    if job in ("opf", "regression"):
        tables = [TABLE] if job == "regression" else []
        getattr(edgetune, job + "_problem")(source, *tables, **options).write("p.json")
        return json.loads(Path("p.json").read_text())
    result = getattr(edgetune, job)(source, **options)
    return json.loads(getattr(result, "report", result).json)


def averaging_data(path):
    """For the campus, whose table lists the nodes in another order than the network."""
    rows = {row.split(",")[0]: row.split(",")[1:] for row in Path(path).read_text().splitlines()}
    ordered = [
        list(map(float, rows[node])) for node in edgetune.read_network("data/campus.csv").nodes
    ]
    return [row[0] for row in ordered], [value for row in ordered for value in row[1:]]


class C:
    def __init__(self):
        self.library = ctypes.CDLL(str(ROOT / "build/lib/libedgetune.so"))
        self.library.edgetune_context_new.restype = ctypes.c_void_p
        self.library.edgetune_message.restype = ctypes.c_char_p
        self.context = ctypes.c_void_p(self.library.edgetune_context_new())

    def call(self, name, *arguments):
        converted = [x.encode() if isinstance(x, str) else x for x in arguments]
        status = getattr(self.library, "edgetune_" + name)(self.context, *converted)
        assert status == 0, self.library.edgetune_message(self.context)

    def make(self, name, *arguments, kind=ctypes.c_void_p):
        result = kind()
        self.call(name, *arguments, ctypes.byref(result))
        return result

    def json_of(self, report):
        return json.loads(self.make("report_text", report, "json", kind=ctypes.c_char_p).value)


def doubles(values):
    return (ctypes.c_double * len(values))(*values)


def by_c(job, source, options):
    c, options = C(), dict(options)
    weights, curvature, data = (
        options.pop(name, None) for name in ("weights", "curvature", "data")
    )
    problem = None if options.get("problem") in TEST_PROBLEMS else options.pop("problem", None)
    loss_table = options.pop("loss") if isinstance(options.get("loss"), str) else None
    if without := options.pop("without", None):
        ends = map(edgetune.read_network(source).nodes.index, without.split(","))
        c.call("set_without", 1, *(ctypes.byref(ctypes.c_int(end)) for end in ends))
    if test := options.pop("test", None):
        c.call("set_test", c.make("read_problem", test))
    for name, value in options.items():
        is_text = isinstance(value, str)
        c.call(
            "set_text" if is_text else "set_number",
            name,
            value if is_text else ctypes.c_double(value),
        )
    if job in ("opf", "regression"):
        inputs = [source] if job == "opf" else [c.make("read_network", source), TABLE]
        c.call("write_problem", c.make(job + "_problem", *inputs), "p.json")
        return json.loads(Path("p.json").read_text())

    given = c.make("read_problem" if source.endswith(".json") else "read_network", source)
    if problem:
        given = c.make("problem_over", c.make("read_problem", problem), given)
    suffix = "_problem" if problem or source.endswith(".json") else ""
    if loss_table:
        c.call(f"read{suffix}_loss", given, loss_table)
    if curvature:
        c.call("read_curvature", given, curvature)
    if job == "info":
        return c.json_of(c.make("problem_info" if suffix else "info", given))
    if job == "mix":
        return c.json_of(c.make("mix", given, None))
    if weights or job in ("solve", "rate"):
        chosen = c.make(f"make{suffix}_weights", given, weights or "uniform")
    if weights:
        c.call("set_weights", 1, ctypes.byref(chosen))
    if job == "design":
        return c.json_of(c.make("design_report", c.make("design" + suffix, given)))
    if job == "verify":
        return c.json_of(c.make("verify" + suffix, given))
    if job == "solve" and suffix:
        return c.json_of(c.make("solve", chosen, given))
    if job == "solve":
        return c.json_of(c.make("solve_averaging", chosen, 2, *map(doubles, averaging_data(data))))
    if data:
        c.call("set_exact_curvatures", 32, doubles(averaging_data(data)[0]))
    c.call("rate", chosen)
    keys = "gamma", "theta", "lambda2", "paper_gap", "certified_gap", "global_gap", "exact_gap"
    figures = {key: c.make("figure", chosen, key, kind=ctypes.c_double).value for key in keys}
    return {key: None if value != value else value for key, value in figures.items()}
