import csv
import gzip
import json
import os
import re
import resource
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import scipy.io

CAMPUS = "data/campus.csv"
NAMES = ["=1+1", "<script>document.title='ran'</script>", 'a&b "c"', "@hub", "group0", "Łódź"]


def capped(limit, size):
    return {"preexec_fn": lambda: resource.setrlimit(limit, (size, size))}


@pytest.fixture
def awkward():
    with open("awkward.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("source", "target"), *zip(NAMES, NAMES[1:], strict=False)])
    return "awkward.csv"


WRITERS = {
    "g.graphml": nx.write_graphml,
    "g.gml": nx.write_gml,
    "g.edgelist": nx.write_edgelist,
    "g.txt.gz": nx.write_weighted_edgelist,
    "g.json": lambda graph, path: Path(path).write_text(json.dumps(nx.node_link_data(graph))),
    "g.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
    "dense.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_numpy_array(graph)),
    "g.txt": lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_we_read_what_networkx_and_scipy_write(edgetune, name):
    graph = nx.karate_club_graph()
    WRITERS[name](graph, name)
    Path("unnamed").write_bytes(gzip.compress(Path(name).read_bytes()))
    expected = np.linalg.eigvalsh(nx.laplacian_matrix(graph).toarray())[[1, -1]] / 2
    for path in (name, "unnamed"):
        rates = edgetune("rate", path, "--weights", "given", "--grouping", "edges")
        assert [rates["lambda2"], rates["lambda_max"]] == pytest.approx(expected, rel=1e-8)


def test_scipy_and_networkx_read_what_we_write(edgetune, awkward):
    for name in ("w.json", "w.mtx", "w.graphml", "w.csv"):
        edgetune("design", awkward, "-o", name)
    design = json.loads(Path("w.json").read_text())
    matrix, graph = scipy.io.mmread("w.mtx").toarray(), nx.read_graphml("w.graphml")
    assert design["nodes"] == list(graph)[: len(NAMES)] == NAMES
    assert np.count_nonzero(matrix) == graph.number_of_edges()
    for j, group in enumerate(design["groups"]):
        for i, weight in zip(group["members"], group["weights"], strict=True):
            penalty = graph.edges[NAMES[i], f"group_{j}"]["penalty"]
            assert matrix[i, j] == penalty == design["gamma"] * weight
    with open("w.csv", encoding="utf-8") as file:
        assert not any(row["node"][0] in "=@" for row in csv.DictReader(file))


def test_a_race_for_a_paper(edgetune, awkward):
    name = "=a_b%&#{\\}^~[é水.json"
    edgetune("design", awkward, "-o", name)
    job = "verify", awkward, "--weights", name, "--report"
    race = edgetune(*job, "t.csv", "--trace", "curves.csv")["contenders"]
    table, curves = (
        list(csv.DictReader(Path(x).read_text().splitlines())) for x in ("t.csv", "curves.csv")
    )
    assert [float(row["iterations"]) for row in table] == [row["iterations"] for row in race]
    assert table[-1]["name"] == "'" + name
    assert len({row["plain_paper_gap"] for row in table if row["name"] == "uniform"}) == 1
    own = [row for row in curves if row["tuning"] == "own"]
    assert [int(row["iteration"]) for row in own] == list(range(1, len(own) + 1))
    assert float(own[-1]["p5"]) <= float(own[-1]["median"]) <= float(own[-1]["p95"]) < 1e-6

    edgetune(*job, "plot.svg")
    assert name in "".join(ElementTree.parse("plot.svg").getroot().itertext())
    edgetune(*job, "table.tex")
    assert r"=a\_b\%\&\#\{{\ttfamily\char92}\}" in Path("table.tex").read_text()
    assert "a report is .html, .svg" in edgetune.refusal(*job, "plot.pdf")


def chromium_runs():
    """Ubuntu's command of that name may only be a stub that asks for a snap."""
    command = shutil.which("chromium")
    return command and subprocess.run([command, "--version"], capture_output=True).returncode == 0


@pytest.mark.skipif(not chromium_runs(), reason="there is no chromium")
def test_the_report_renders_alone_in_a_browser(edgetune, awkward):
    race = edgetune("verify", awkward, "--report", "race.html")["contenders"]
    assert not re.search(r"src=|href=|url\(", Path("race.html").read_text())
    browser = ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--user-data-dir=profile"]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    page = subprocess.check_output(
        [*browser, *offline, "--dump-dom", Path("race.html").resolve().as_uri()],
        stderr=subprocess.DEVNULL,
        text=True,
        timeout=120,
    )
    assert "<title>WHADMM on awkward.csv</title>" in page
    assert "<script" not in page and "&lt;script&gt;" in page
    assert page.count("<polyline") == page.count("<polygon") == page.count("<tr>") - 1 == len(race)


def test_a_failed_write_loses_nothing(edgetune):
    Path("design.json").write_text("precious")
    full_disk = capped(resource.RLIMIT_FSIZE, 100)
    assert "cannot write" in edgetune.refusal("design", CAMPUS, "-o", "design.json", **full_disk)
    assert Path("design.json").read_text() == "precious"
    assert sorted(os.listdir()) == ["data", "design.json"]


def test_the_output_path_is_checked_before_the_work(edgetune):
    assert "cannot write" in edgetune.refusal("design", "missing.txt", "-o", "nowhere/design.json")
    assert ".graphml" in edgetune.refusal("design", "missing.txt", "-o", "design.xlsx")
    os.symlink(CAMPUS, "link.csv")
    assert "is an input" in edgetune.refusal("design", CAMPUS, "-o", "link.csv")
    with open(CAMPUS) as file:
        assert "is an input" in edgetune.refusal("design", "-", "-o", CAMPUS, stdin=file)


def test_input_past_a_limit_is_refused_within_a_gigabyte(edgetune):
    with open("huge.txt", "wb") as file:
        file.truncate(3 << 30)
    Path("bomb.gz").write_bytes(gzip.compress(b"1 2\n" * 2**22) * 200)
    Path("deep.json").write_text('{"links": ' + "[" * 10**7)
    Path("wide.csv").write_text("a," * 10**7)
    Path("name.txt").write_text("a " + "b" * 10**7)
    Path("many.graph").write_text("900000000 1\n")
    Path("many.hgr").write_text("900000000000 2\n")
    gigabyte = capped(resource.RLIMIT_AS, 10**9)
    for name in ("huge.txt", "deep.json", "wide.csv", "name.txt", "many.graph", "many.hgr"):
        assert "limit" in edgetune.refusal("info", name, **gigabyte)
    assert "GB of memory" in edgetune.refusal("info", "bomb.gz", **gigabyte)


def test_a_job_too_large_for_memory_is_refused_with_its_estimate(edgetune):
    edgetune("generate", "grid", 1000, "-o", "grid.txt")
    message = edgetune.refusal("design", "grid.txt", **capped(resource.RLIMIT_AS, 10**9))
    assert re.search(r"needs about \d\.\d+ GB", message)


def test_a_sorted_table_keeps_its_grouping(edgetune):
    for grouping in ("greedy", "edges"):
        edgetune("design", "data/campus.csv", "--grouping", grouping, "-o", "w.csv")
        header, *rows = Path("w.csv").read_text().splitlines(keepends=True)
        rows.sort(key=lambda row: row.split(",")[3])
        Path(f"{grouping}.csv").write_text(header + "".join(rows))
    files = "--weights", "greedy.csv", "--weights", "edges.csv", "--weights", "w.csv"
    contenders = edgetune("verify", "data/campus.csv", *files, "--runs", 2)["contenders"]
    own = {c["name"]: (c["grouping"], c["iterations"]) for c in contenders if c["tuning"] == "own"}
    assert own["greedy.csv"][0] == "greedy"
    assert own["edges.csv"] == own["w.csv"] == ("edges", own["w.csv"][1])
    assert {c["grouping"] for c in contenders} == {"greedy", "edges"}


def test_other_groups_each_get_their_own_baselines(edgetune):
    Path("ring.txt").write_text("a b\nb c\nc d\nd a\n")
    for name, order in (("one.csv", "abcd"), ("two.csv", "bcda")):
        rows = "".join(f"{j},{node},1\n" for j in range(3) for node in order[j : j + 2])
        Path(name).write_text("group,node,weight\n" + rows)
    race = edgetune("verify", "ring.txt", "--weights", "one.csv", "--weights", "two.csv")
    uniform = {c["grouping"] for c in race["contenders"] if c["name"] == "uniform"}
    assert uniform == {"custom", "custom 2"}


@pytest.mark.parametrize("name", ["design.json", "weights.csv"])
def test_weights_for_the_largest_component_name_the_flag(edgetune, name):
    Path("apart.txt").write_text("a b\nb c\nd e\n")
    edgetune("design", "apart.txt", "--largest-component", "-o", name)
    for command in ("rate", "verify", "design"):
        assert "--largest-component" in edgetune.refusal(command, "apart.txt", "--weights", name)


def test_solve_names_the_columns_of_the_data(edgetune):
    Path("pair.txt").write_text("a b\n")
    Path("data.csv").write_text("node,q,wind,rain\na,1,2,-1\nb,1,4,1.000000001\n")
    solved = edgetune("solve", "pair.txt", "--data", "data.csv")
    assert dict(zip(solved["variables"], solved["solution"], strict=True)) == pytest.approx(
        {"wind": 3, "rain": 0}, abs=1e-5
    )


def test_info_says_what_each_column_and_line_was(edgetune):
    Path("lines.csv").write_text(
        "# grid\n,from_bus,to_bus,km,in_service\n0,1,2,5,True\n1,2,3,6,False\n"
    )
    info = edgetune("info", "lines.csv")
    assert [c["role"] for c in info["columns"]] == [
        "index",
        "source",
        "target",
        "not used",
        "status",
    ]
    assert {s["reason"].split()[0]: s["lines"] for s in info["skipped"]} == {
        "links": [4],
        "comments": [1],
        "headers": [2],
    }


@pytest.mark.parametrize(
    "text",
    [
        "?SNDlib native format\nNODES (\n a ( 1 2 )\n)\n"
        "LINKS (\n L1 ( 1 2 ) 0 0\n# no\n L2 ( 2 3 ) 0 0\n)\n"
        "DEMANDS (\n D ( 1 3 ) 1 5\n)\n",
        "<NUMBER OF ZONES> 3\n<END OF METADATA>\n\n~ from to ;\n\t1\t2\t900\t;\n\t2\t3\t900\t;\n",
    ],
)
def test_the_advice_for_a_foreign_file_gives_its_links(edgetune, text):
    Path("FILE").write_text(text)
    command = re.search("awk .*", edgetune.refusal("info", "FILE"))[0]
    assert subprocess.check_output(command, shell=True, text=True) == "1 2\n2 3\n"
