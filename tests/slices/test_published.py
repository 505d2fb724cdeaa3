"""The slice methods against published cases and closed forms."""

import numpy as np
import pytest

from msefe.geometry.build import build_section
from msefe.model.units import FT, LINE_FORCE
from msefe.verify.rows import shipped
from msefe.verify.slices import CASES, factors


@pytest.mark.parametrize("case", CASES)
def test_case_agrees_with_its_source(case):
    rows = list(case())
    assert rows
    assert [row for row in rows if row.misses] == []


def test_the_weak_layer_is_found_with_no_hints():
    """The optimised polyline lies under the referees' 1.24 to 1.27, but not by more than 2 %."""
    found = factors(shipped("cases/acads-3-weak-layer"), "spencer")["spencer"]
    assert 0.98 * 1.24 < found.fs < found.wedge_fs < found.circular_fs
    assert sum(s.width for s in found.table if s.base == "weak_layer") > 15


def test_pullout_matches_fhwa_example_e1():
    """FHWA-NHI-10-025, Example E1: F* α γ Zp 2 Le behind the Rankine plane, in lb/ft from the top down."""
    embedded = [7.72, 8.78, 9.84, 10.91, 11.97, 13.04, 14.1, 15.16, 16.23, 17.29, 17.64]
    published = [5378, 7483, 9928, 12706, 15815, 19259, 23020, 27124, 31566, 36335, 37975]
    section = build_section(shipped("cases/fhwa-e1"))
    for layer, Le, resistance in zip(section.layers, embedded, published, strict=True):
        s = np.linspace(layer.length - Le * FT, layer.length, 200)
        ours = np.trapezoid(section.bond(layer, s), s) / LINE_FORCE.size("US")
        assert ours == pytest.approx(resistance, rel=0.01)
