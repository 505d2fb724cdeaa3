"""A block on a sloping joint, tied back by a level layer that crosses the joint."""

import math

import pytest

import msefe


@pytest.mark.parametrize("development", [0, 0.1, 0.5])
def test_a_layer_carries_no_more_than_its_strength_across_a_joint(development):
    solid = {"unit_weight": 24, "elastic": True, "E": "1 GPa"}
    model = msefe.Model(
        min_depth=0,
        soils={"rock": solid},
        regions=[
            {"soil": "rock", "polygon": [[0, 0], [12, 0], [12, 7], [0, 1]]},
            {"soil": "rock", "polygon": [[3, 2.5], [9, 5.5], [9, 6.5], [3, 3.5]]},
        ],
        joints=[{"start": [3, 2.5], "end": [9, 5.5], "phi": 20, "c": 8}],
        reinforcement={"tie": {"type": "geogrid", "strength": 20, "development_length": development}},
        layers=[{"reinforcement": "tie", "start": [5.2, 4.5], "end": [11, 4.5]}],
        fe={"elements": 300, "adapt": False},
    )
    # Along the joint: F² W sinβ = F (c l + W cosβ tanφ + T cosβ) + T sinβ tanφ.
    W, T, length, beta, mu = 24 * 6, 20, math.hypot(6, 3), math.atan(0.5), math.tan(math.radians(20))
    a, b, c = W * math.sin(beta), 8 * length + (W * mu + T) * math.cos(beta), T * math.sin(beta) * mu
    by_statics = (b + math.sqrt(b**2 + 4 * a * c)) / (2 * a)
    results = msefe.run(model, ["limit", "phi_c"])
    assert [results.limit.fs, results.phi_c.fs] == pytest.approx([by_statics] * 2, rel=0.005)
