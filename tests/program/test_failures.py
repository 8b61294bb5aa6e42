"""Failed and lossy links, as a user of the program and of Python meets them."""

from pathlib import Path

import edgetune as package
import networkx as nx
import pytest

CAMPUS, READINGS = "data/campus.csv", "data/campus-readings.csv"


def test_the_critical_link_is_named_drawn_and_can_be_failed(edgetune):
    made = edgetune("design", CAMPUS, "-o", "design.json", "--report", "page.html")
    link = ",".join(made["critical_link"])
    assert f"<title>critical link: {link}</title>" in Path("page.html").read_text()
    assert Path("page.html").read_text().count("cuts the groups apart: ") == made["cutting_links"]
    assert all(row["failure_iterations"] > 0 for row in made["baselines"])
    job = "solve", CAMPUS, "--data", READINGS, "--weights", "design.json"
    intact, failed = edgetune(*job), edgetune(*job, "--without", link)
    assert failed["solution"] == pytest.approx(intact["solution"], 1e-5)
    assert failed["iterations"] > 1.3 * intact["iterations"]
    race = edgetune("verify", CAMPUS, "--weights", "design.json")["contenders"]
    assert race[-1]["failure_iterations"] == pytest.approx(made["failure_iterations"], 0.25)


def test_cutting_links_are_those_whose_failure_solve_refuses():
    graph = nx.random_geometric_graph(30, 0.3, seed=2)
    made = package.design(graph)
    data, refused = ([1] * 30, range(30)), set()
    for link in graph.edges:
        try:
            package.solve(graph, made, data=data, without=[link], max_iterations=1)
        except ValueError:
            refused.add(frozenset(link))
    assert len(refused - set(map(frozenset, nx.bridges(graph)))) == made.cutting_links > 0
    assert graph.has_edge(*made.critical_link)
    assert made.critical_links[0] == made.critical_link


def test_a_link_is_named_by_its_nodes(edgetune):
    Path("net.csv").write_text('source,target\n"a,1",b\nb,c\nc,"a,1"\nc,d\n')
    Path("data.csv").write_text('node,q,b1\n"a,1",1,1\nb,1,2\nc,1,3\nd,1,6\n')
    job = "solve", "net.csv", "--data", "data.csv", "--grouping", "edges", "--without"
    assert edgetune(*job, "a,1,b")["solution"] == pytest.approx([3], 1e-5)
    assert "no link between 'b' and 'd'" in edgetune.refusal(*job, "b,d")
    assert "cuts these groups apart" in edgetune.refusal(*job, "c,d")
    assert "two nodes" in edgetune.refusal(*job, "b")


def test_a_dict_of_losses_is_the_table(edgetune):
    Path("loss.csv").write_text("source,target,delivery\ngate,library,60%\n")
    by_file = edgetune("solve", CAMPUS, "--data", READINGS, "--loss", "loss.csv")
    by_dict = package.solve(CAMPUS, data=READINGS, loss={("library", "gate"): 0.4})
    assert (by_dict.iterations, by_dict.error) == (by_file["iterations"], by_file["error"])
    assert "not a number, nor a file" in edgetune.refusal("design", CAMPUS, "--loss", "much")
    assert edgetune("verify", CAMPUS, "--weights", "uniform", "--loss", "5%")["loss"] == 0.05
    with pytest.raises(ValueError, match="loses everything"):
        package.design(CAMPUS, loss={("library", "gate"): 1})


def test_a_table_of_unused_links_gets_a_note():
    made = package.design(nx.complete_graph(4), loss={(2, 3): 0.5}, effort="low")
    assert any("send nothing over the links" in note for note in made.notes)


@pytest.mark.parametrize("options", [{"effort": "low"}, {"objective": "ratio"}])
def test_redundant_holds_without_a_descent(options):
    made = package.design(CAMPUS, redundant=True, **options)
    assert made.failure_iterations <= 1.1 * made.baselines[0].failure_iterations
    assert made.iterations < made.baselines[0].iterations
