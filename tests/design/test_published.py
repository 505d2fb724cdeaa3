"""Published examples, and the check values of the load methods."""

import pytest

from design.walls import design
from msefe.verify.design import CASES
from msefe.verify.rows import shipped


@pytest.mark.parametrize("case", CASES)
def test_published_case(case):
    rows = list(case())
    assert rows
    assert [row for row in rows if row.misses or (row.agrees and row.disagreement)] == []


def test_example_e3_passes_with_nothing_to_warn_of():
    found = design("steel-strip-wall")
    assert found.passes
    assert not found.unconfirmed
    assert [level.elements.count for level in found.levels] == [2] * 9 + [3] * 3


def test_edge_corrosion_costs_tabaks_top_level_a_strip():
    found = design(shipped("cases/tabak-2021").changed({"reinforcement.strip.corrosion.edges": True}))
    needed = [level.elements.count_for_pullout for level in found.levels]
    assert needed == pytest.approx([3.0248, 2.6574, 2.7777, 2.484, 2.3156, 1.664], rel=1e-3)
