"""Agents that a release saved in the middle of an iteration, with a message on its way."""

from pathlib import Path

import edgetune
import pytest

STORED = Path(__file__).parents[1] / "releases" / "1.2.0"
COSTS = {"well": (1, 2.0), "tower": (30, 5.0)}  # A curvature, and the point that it pulls to.


def test_stored_agents_go_on():
    agents = {x: edgetune.Agent.load((STORED / f"{x}.agent").read_bytes()) for x in COSTS}
    well, tower = agents.values()

    def step(node):
        (q, b), agent = COSTS[node], agents[node]
        return (q * b - agent.linear) / (q + agent.penalty)

    assert (well.iteration, well.penalty[0]) == (7, pytest.approx(1.97704131))
    tower.receive((STORED / "well.message").read_bytes())
    well.receive(tower.send(step("tower"))[0][1])
    for _ in range(100):
        assert well.ready and tower.ready
        well.advance(), tower.advance()
        if well.done:
            break
        for peer, data in [message for x in agents for message in agents[x].send(step(x))]:
            agents[peer].receive(data)
    assert tower.done and step("well") == pytest.approx(152 / 31)
