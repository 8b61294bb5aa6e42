"""A researcher's own S gives one rate, whichever way it comes in."""

import pickle
import warnings

import edgetune
import numpy as np
import pytest
import scipy.sparse
from edgetune import Network

GROUPS = [[4, 2, 1, 3], [1, 0]]
S = np.arange(1.0, 7)
PAPER_RATE = pytest.approx(0.984969, abs=1e-6)


def incidence():
    return scipy.sparse.coo_array((S**2, (np.concatenate(GROUPS), [0, 0, 0, 0, 1, 1])))


def test_weights_stay_with_their_members():
    for network in (
        Network.from_groups(GROUPS, weights=S**2),
        Network.from_groups(GROUPS[::-1], weights=[S[4:] ** 2, S[:4] ** 2]),
        Network.from_incidence(incidence()),
    ):
        assert edgetune.rate(network, "given").paper_rate == PAPER_RATE


def test_a_design_gives_back_the_shape_of_its_incidence_matrix():
    design = edgetune.design(Network.from_incidence(incidence()), weights="given")
    assert design.to_scipy().toarray() == pytest.approx(design.gamma * incidence().toarray())


def test_a_bare_array_on_sorted_groups_gets_a_warning():
    network = Network.from_groups(GROUPS[::-1])
    for one in network, pickle.loads(pickle.dumps(network)):
        with pytest.warns(UserWarning, match="members were sorted"):
            edgetune.rate(one, S**2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert edgetune.rate(Network.from_groups(GROUPS), S**2).paper_rate == PAPER_RATE


def test_weights_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="5 entries for the 6 members"):
        Network.from_groups(GROUPS, weights=S[:5])
    with pytest.raises(ValueError, match="each member of each group"):
        Network.from_groups(GROUPS, weights=[S[:2], S[2:]])
    with pytest.raises(ValueError, match="'a' is in a group twice"):
        Network.from_groups(["aba"], weights=[1, 1, 2])
    with pytest.raises(ValueError, match="from_incidence"):
        edgetune.rate(incidence())
