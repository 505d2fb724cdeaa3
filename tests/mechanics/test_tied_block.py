"""A block on a sloping joint, tied back by a level layer that crosses the joint."""

import pytest

import msefe
from msefe.verify.bounds import tied_block


@pytest.mark.parametrize("development", [0, 0.1, 0.5])
def test_a_layer_carries_no_more_than_its_strength_across_a_joint(development):
    model, by_statics = tied_block()
    model = model.changed(
        {"reinforcement.tie.development_length": development, "fe": {"elements": 300, "adapt": False}}
    )
    results = msefe.run(model, ["limit", "phi_c"])
    assert [results.limit.fs, results.phi_c.fs] == pytest.approx([by_statics] * 2, rel=0.005)
