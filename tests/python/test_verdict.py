"""What `design` and `verify` say of a design is what was measured on it."""

import time

import edgetune as et
import numpy as np
import pytest


def springs(instances, seed=1, stiff=30.0):
    """Three nodes with unlike curvatures, and other targets in each instance."""
    random = np.random.default_rng(seed)
    hessian = np.array([[1, 2], [2, stiff]])
    nodes = [{"name": k, "variables": ["x", "y"], "P": (1 + k) * hessian} for k in range(3)]
    changes = [{k: {"q": random.normal(size=2)} for k in range(3)} for _ in range(instances)]
    return et.Problem.from_quadratics(nodes, changes)


def own_row(race):
    (row,) = (c for c in race.contenders if c.kind == "design" and c.tuning == "own")
    return row


@pytest.mark.parametrize("objective", ["iterations", "ratio", "worst-case"])
@pytest.mark.parametrize("grouping", ["edges", "designed"])
def test_a_race_on_a_network_has_the_very_design(objective, grouping):
    network = et.generate("geometric", 20)
    made = et.design(network, objective=objective, grouping=grouping, effort="low")
    race = et.verify(network, objectives=[objective], groupings=[grouping], effort="low")
    given = et.verify(network, made, effort="low").contenders[-1]
    assert (own_row(race).gamma, own_row(race).theta) == (made.gamma, made.theta)
    assert own_row(race).iterations == given.iterations


@pytest.mark.parametrize("instances", [1, 3, 8])
@pytest.mark.parametrize("metric", ["scalar", "matrix"])
def test_a_race_on_a_problem_has_the_very_design(instances, metric):
    problem = springs(instances)
    made = et.design(problem, metric=metric)
    row = own_row(et.verify(problem, metrics=[metric]))
    assert (row.name, row.gamma, row.theta) == (metric, made.gamma, made.theta)
    assert instances == 3 or row.iterations == made.iterations


def last_sentences(made):
    return " ".join(str(made.report.text).split()).rsplit("iterations. ", 1)[1]


def test_the_verdict_and_the_payback_are_those_of_the_table():
    made = et.design(springs(8), test=springs(12, seed=2), theta=0.5)
    fixed = [b for b in made.baselines if b.kind in ("one-rho", "scaled")]
    rival, verdict = min(fixed, key=lambda b: b.iterations), made.verdict
    assert (verdict.rival, verdict.finding) == (rival.name, "faster")
    assert verdict.gain == pytest.approx(rival.iterations / made.iterations)
    assert 1 < verdict.gain_interval[0] < verdict.gain < verdict.gain_interval[1]
    saved = rival.iterations - made.iterations
    assert made.payback_solves == np.ceil(made.search_iterations / saved)
    assert f"{verdict.gain:.2f} times as fast" in last_sentences(made)
    assert f"after {made.payback_solves:.0f} solves" in last_sentences(made)
    assert et.design(springs(8), no_baselines=True).verdict is None


def test_one_test_instance_cannot_tell():
    made = et.design(springs(4))
    assert (made.held_back, made.verdict.finding) == (1, "unknown")
    assert "1 test instance cannot tell" in last_sentences(made)


def test_on_a_network_the_best_heuristic_comes_first(edgetune):
    network = et.generate("grid", 6)
    made = et.design(network, grouping="edges")
    best = min(made.baselines, key=lambda row: row.iterations)
    assert (made.verdict.rival, made.verdict.finding) == (best.name, "faster")
    assert made.verdict.gain == pytest.approx(best.iterations / made.iterations)
    for result in et.design("data/campus.csv"), et.verify("data/campus.csv", runs=4):
        text = " ".join(result.report.text.split())
        assert text.index("uniform weights, the best heuristic") < text.rindex("as betweenness")
    assert set(edgetune("design", "data/campus.csv")["verdict"]) == set(vars(made.verdict))
    assert edgetune("design", "data/campus.csv", "--no-baselines")["verdict"] is None


def test_a_search_that_lost_says_so_first():
    """The test instances have other curvatures, for which the fitted metric is far off."""
    made = et.design(springs(8, stiff=1e3), test=springs(12, seed=2, stiff=5), metric="diagonal")
    assert made.verdict.finding == "slower"
    assert made.report.text.startswith("The search failed")
    assert made.status != "converged"
    assert made.payback_solves == np.inf


def test_fewer_instances_give_a_wider_interval():
    def width(instances):
        made = (et.design(springs(instances, seed), metric="scalar") for seed in range(12))
        return np.mean([np.log(np.divide(*one.iterations_interval[::-1])) for one in made])

    assert width(2) > width(3) > width(4) > width(8)


def test_instances_that_the_search_saw_are_not_held_back(edgetune):
    springs(8).write("own.json")
    made = edgetune("design", "own.json", "--test", "own.json")
    assert (made["held_back"], made["verdict"]["finding"]) == (0, "unknown")
    assert "has seen every instance of own.json" in made["notes"][-1]
    assert made["payback_solves"] is None
    longer = et.design(springs(8), test=springs(11))
    assert longer.held_back == 3
    assert "has seen 8 of the instances" in longer.notes[-1]


def test_no_sentence_contradicts_the_figures():
    nodes = [{"name": k, "variables": ["x"], "P": [[1.0 + k]], "q": [k]} for k in range(2)]
    same = et.design(et.Problem.from_quadratics(nodes, [{0: {"q": [2.0]}}] * 4))
    assert "one instance" not in repr(same)
    assert "all the instances are the same" in same.notes[0]
    assert "one instance" not in repr(et.design(springs(4), time_limit=1e-9))
    stiff = np.array([1, 1e10])
    unlike = [
        {"name": k, "variables": ["x", "y"], "P": np.diag(stiff), "q": k * stiff} for k in (1, 2)
    ]
    hopeless = et.design(et.Problem.from_quadratics(unlike), metric="scalar", effort="low")
    assert hopeless.status == "no_convergence"
    assert "is the result" not in repr(hopeless)
    assert "large" not in repr(et.design([[0, 1]], curvature=(1, 1e14), effort="low"))


def test_only_a_rival_that_cannot_win_is_tuned_roughly():
    problem = springs(8, stiff=300)
    assert all(rival.fully_tuned for rival in et.design(problem, weights="uniform").baselines)
    made = et.design(problem)
    one_rho = made.baselines[0]
    assert not one_rho.fully_tuned and "one rho *" in made.report.text
    assert one_rho.iterations > 1.5 * made.iterations
    assert one_rho.iterations < 1.25 * et.design(problem, weights="uniform").iterations


def test_a_search_seldom_loses():
    """Ill-scaled nodes with limits, designed on few instances and tested on many."""

    def problems(seed):
        random = np.random.default_rng(seed)
        size, nodes = random.integers(2, 5), []
        for name in range(3):
            factor = random.normal(size=(size + 1, size)) * np.exp(random.normal(size=size))
            limits = {"A": np.eye(size), "u": random.uniform(0, 2, size)}
            nodes.append({"name": name, "variables": list("abcd")[:size], "P": factor.T @ factor})
            nodes[-1] |= limits
        changes = [{k: {"q": random.normal(size=size)} for k in range(3)} for _ in range(28)]
        return [et.Problem.from_quadratics(nodes, part) for part in (changes[:8], changes[8:])]

    made = [et.design(own, test=fresh, tolerance=1e-4) for own, fresh in map(problems, range(24))]
    findings = [one.verdict.finding for one in made]
    assert findings.count("slower") <= 1 and findings.count("faster") >= 12


def test_a_stopped_design_does_not_borrow_the_counts_of_other_folds():
    def stop_at_the_descent(stage, _):
        return not stage.startswith("designing")

    def step(node, instance, penalty, linear):
        time.sleep(1e-4)  # So that the callback, which goes by the clock, sees each stage.
        return -(linear + node + instance) / (1 + node + penalty)

    slow = et.Problem.from_solver({0: ["x"], 1: ["x"]}, step, instances=3)
    made = et.design(slow, progress=stop_at_the_descent)
    assert made.status == "interrupted"
    assert np.isnan(made.iterations) and np.isnan(made.payback_solves)


def test_a_rival_that_was_ruled_out_is_no_failure():
    made = et.design(springs(8, stiff=1e3), test=springs(12, seed=2, stiff=1e3), metric="scalar")
    assert (made.verdict.finding, made.status) == ("slower", "converged")
    assert "a scalar metric rules out" in " ".join(made.report.text.split()[:20])


def test_a_race_on_copies_has_the_runs_that_were_asked_for():
    assert et.verify(springs(3), runs=2, effort="low").runs == 2
