"""Small models for the tests of the limit analysis."""

import msefe
from msefe.analysis.fe.discretise import Discretisation
from msefe.geometry.build import build_section
from msefe.geometry.linework import linework
from msefe.geometry.mesh import graded_sizes, triangulate
from msefe.verify.rows import shipped

SLOPE = [(0, 0), (50, 0), (50, 15), (30, 15), (10, 5), (0, 5)]
LEVEL = [(0, 0), (20, 0), (20, 6), (0, 6)]


def one_soil(outline=SLOPE, elements=400, tables=None, **soil):
    regions = [dict(soil="soil", polygon=outline)]
    soils = {"soil": {"unit_weight": 20, **soil}}
    return msefe.Model(soils=soils, regions=regions, **{"fe": {"elements": elements}, **(tables or {})})


def wall(elements=500, **changes):
    """The geogrid wall. A double underscore in a key stands for a dot."""
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return shipped("geogrid-wall").changed({"fe.elements": elements, **changes})


def limit(model):
    return msefe.run(model, only="limit").limit


def on_graded_mesh(model, elements):
    section = build_section(model)
    lines = linework(section)
    return Discretisation(section, triangulate(lines, graded_sizes(section, lines), elements, within=0.3))
