"""A new soil model needs a kernel and its state variables, and no change to the elements or to Newton's method."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

import msefe
from msefe.analysis.fe import discretise
from msefe.verify.elements import box
from msefe_solvers.fem.materials.mohr_coulomb import MohrCoulomb
from msefe_solvers.structure import Solids

E, HARDENING = 20_000.0, 5_000.0


@dataclass
class Compressible:
    """Soil with ν = 0 that yields vertically at `hardening` times its plastic compression, which is its variable."""

    hardening: float
    variables = 1

    def constants(self, solids, F):
        return solids.E[:, None]

    def update(self, elements, constants, points):
        rows, modulus = (3 * elements[:, None] + np.arange(3)).ravel(), np.repeat(constants[:, 0], 3)
        points.stress[rows, :3] += modulus[:, None] * points.strain[rows] * (1, 1, 0.5)
        excess = -points.stress[rows, 1] - self.hardening * points.variables[rows, 0]
        flow = np.maximum(excess, 0) / (modulus + self.hardening)
        points.stress[rows, 1] += modulus * flow
        points.variables[rows, 0] += flow
        points.plastic[rows] = np.where(flow > 0, flow, -1)
        points.tangent[rows] = modulus[:, None, None] * np.diag([1, 1, 0.5])
        points.tangent[rows, 1, 1] *= np.where(flow > 0, self.hardening / (modulus + self.hardening), 1)


def lower_half_compressible(dofs, corners, *properties):
    lower = corners[:, :, 1].mean(axis=1) < 1
    return replace(Solids(dofs, corners, *properties), models=(MohrCoulomb(), Compressible(HARDENING)), model=lower * 1)


def test_a_soil_that_hardens_remembers_its_greatest_load_through_the_stages(monkeypatch):
    """A confined column is loaded to 100 kPa, unloaded, and loaded to 60 kPa: only the first load compacts it."""
    monkeypatch.setattr(discretise, "Solids", lower_half_compressible)
    soil = {"unit_weight": 0, "phi": 30, "c": 500, "E": E, "nu": 0}
    model = msefe.Model(
        soils={"lower": soil, "upper": soil, "fill": {**soil, "unit_weight": 25}},
        regions=[box("lower", 0, 0, 2, 1), box("upper", 0, 1, 2, 2), box("fill", 0, 2, 2, 6, "preload")],
        surcharges=[{"x": [0, 2], "pressure": 60}],
        stages=[{"name": "on", "place": ["preload"]}, {"name": "off", "remove": ["preload"]}],
        fe={"elements": 60},
    )
    settlement = msefe.run(model, "construction").construction.settlement
    assert settlement == pytest.approx(2 * 60 / E + 100 / HARDENING, rel=2e-3)
