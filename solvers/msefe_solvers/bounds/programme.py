"""What the two bounds' cone programmes share: their unknowns, their faces, and their form as `Points`.

Both are written as virtual work. A *slot* is a place that has a velocity: the mechanism's own in the upper bound, and
the multiplier of an equation of equilibrium in the lower. Slots that are stuck together share two unknowns, and all
those of one rigid body share its three. Each point's variables then do work on a few slots.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from msefe_solvers.bounds.problem import FIXED, FREE, Problem
from msefe_solvers.limit.points import Points
from msefe_solvers.limit.strength import Friction, Strengths
from msefe_solvers.structure import Flags, Floats, Ints

# The work of some points' variables: the numbers of the velocities, (points, width), and B, (points, 3, width).
# Slot i has the velocities 2i and 2i + 1, and those of the bars follow.
Work = tuple[Ints, Floats]


def velocities(slots: Ints) -> Ints:
    """Return the numbers of the x and y velocities of (n, k) slots, as (n, 2k)."""
    return (2 * slots[..., None] + np.arange(2)).reshape(len(slots), 2 * slots.shape[1])


def edge_slots(problem: Problem, first: int, each: int) -> Ints:
    """Return the slots of each side's edge, (3m, each) in the side's own direction, numbered from `first`."""
    number = np.arange(len(problem.twin))
    leads = problem.twin < number
    edge = (np.cumsum(leads) - 1)[np.where(leads, number, problem.twin)]
    return first + each * edge[:, None] + np.where(leads[:, None], np.arange(each), np.arange(each)[::-1])


def _groups(a: Ints, b: Ints, size: int) -> Ints:
    """Return a number for each of so many things, which is the same for those that the pairs (a, b) join."""
    links = coo_array((np.ones(a.size), (a.ravel(), b.ravel())), shape=(size, size))
    return np.asarray(connected_components(links, directed=False)[1], np.int64)


def ties(problem: Problem, xy: Floats, element: Ints, of_sides: Ints, of_edges: Ints, bars: int) -> csr_array:
    """Return the matrix that gives the velocities from the unknowns.

    xy, element : each slot's place, and its element or -1;  of_sides, of_edges : (3m, k) the slots along each side
    bars : how many velocities follow the slots', each of which is an unknown
    """
    n, stuck = len(xy), np.ones(len(problem.twin), bool)
    stuck[problem.faces.sides] = False
    node = _groups(of_sides[stuck], of_edges[stuck], n)
    on_rigid = np.flatnonzero((element >= 0) & problem.rigid[element])
    group = _groups(node[on_rigid], n + element[on_rigid], n + len(problem.rigid))[node]
    groups = int(group.max()) + 1
    support, turns, centre = np.full(groups, FREE), np.zeros(groups, bool), np.zeros((groups, 2))
    np.maximum.at(support, group[of_edges], problem.support[:, None])
    turns[group[on_rigid]], centre[group] = True, xy
    # A group moves in x, moves in y, and turns about its centre. A roller along a rigid side stops it turning.
    moves = np.column_stack([support == FREE, support != FIXED, turns & (support == FREE)])
    unknown, count = np.where(moves, np.cumsum(moves).reshape(-1, 3) - 1, -1)[group], int(moves.sum())
    dx, dy = (xy - centre[group]).T
    x, y = 2 * np.arange(n), 2 * np.arange(n) + 1
    rows = np.r_[x, y, x, y, 2 * n + np.arange(bars)]
    columns = np.r_[unknown[:, 0], unknown[:, 1], unknown[:, 2], unknown[:, 2], count + np.arange(bars)]
    values, kept = np.r_[np.ones(2 * n), -dy, dx, np.ones(bars)], columns >= 0
    return csr_array((values[kept], (rows[kept], columns[kept])), shape=(2 * n + bars, count + bars))


def face_work(problem: Problem, of_sides: Ints, of_edges: Ints) -> Work:
    """Return the work of (N, S) at each slot of each face, on its opening and its slip. The slots share its length."""
    sides, each = problem.faces.sides, of_sides.shape[1]
    frame = np.stack([problem.outward[sides], problem.along[sides], np.zeros((len(sides), 2))], axis=1)
    B = np.concatenate([-frame, frame], axis=2) * (problem.length[sides] / each)[:, None, None]
    return velocities(np.column_stack([of_sides[sides].ravel(), of_edges[sides].ravel()])), np.repeat(B, each, axis=0)


def bond_work(problem: Problem, of_sides: Ints, of_edges: Ints, of_bars: Ints) -> Work:
    """Return the work of the bond at each slot of each bar, on its slip. `of_bars` are the bars' own velocities."""
    layers, each = problem.layers, of_sides.shape[1]
    slots = np.where(layers.gripped[:, None], of_sides[layers.sides], of_edges[layers.sides])
    slots = np.where(layers.forward[:, None], slots, slots[:, ::-1])
    slip = np.column_stack([np.ones(len(slots)), -problem.bar_direction]) * problem.length[layers.sides, None] / each
    return link_work(
        np.column_stack([of_bars.ravel(), velocities(slots.reshape(-1, 1))]), np.repeat(slip, each, axis=0)
    )


def link_work(numbers: Ints, stretch: Floats) -> Work:
    """Return the work of links, whose one variable is the second of three."""
    return numbers, np.stack([0 * stretch, stretch, 0 * stretch], axis=1)


@dataclass(frozen=True)
class Programme:
    """A bound's cone programme, whose points are those of soil, then the links, then those of faces.

    load : on the unknowns, with the pore pressure's push;  unit : the size to be expected of each point's variables
    pore : (points, 3) what the pore pressure takes off the variables, which are effective
    """

    points: Points
    ties: csr_array
    load: Floats
    strengths: Strengths
    unit: Floats
    pore: Floats


def programme(
    problem: Problem,
    to_velocities: csr_array,
    load: Floats,
    works: Sequence[Work],
    soil: tuple[Floats, Floats],
    links: tuple[Floats, Flags],
    faces: tuple[Floats, Floats],
    bare: Flags | None = None,
) -> Programme:
    """Return a programme from the `works` of all its points in order, and the `load` on the velocities.

    soil : c and the pore pressure at the corners of the elements that are not rigid;  faces : the same at their slots
    links : the strength of each, and whether it takes tension only
    """
    yielding, sides, each = ~problem.rigid, problem.faces.sides, faces[0].shape[1]
    phi, tension, stress = (np.repeat(of[yielding], 3) for of in (problem.phi, problem.tension, problem.stress))
    face_phi = np.repeat(problem.faces.phi, each)
    in_soil, on_faces = Friction(soil[0].ravel(), phi, phi), Friction(faces[0].ravel(), face_phi, face_phi)
    strengths = Strengths(in_soil, np.ones(len(phi), bool), tension, *links, on_faces, problem.active, bare)
    unit = np.r_[stress, links[0], np.repeat(problem.stress[sides // 3], each)]
    pore = np.zeros((len(unit), 3))
    pore[:, 0] = np.r_[2 * soil[1].ravel(), np.zeros(len(links[0])), faces[1].ravel()]

    unknowns = to_velocities.shape[1]
    B, dofs = zip(*(_on_unknowns(work, to_velocities) for work in works if len(work[0])), strict=True)
    points = Points(B, dofs, np.arange(unknowns + 1) < unknowns)
    load = to_velocities.T @ load + points.forces(pore)
    points.rescale(unit)
    return Programme(points, to_velocities, load, strengths, unit, pore)


def _on_unknowns(work: Work, to_velocities: csr_array) -> tuple[Floats, Ints]:
    """Return a work as blocks of one point each, on the unknowns. Short rows are filled with one that is not free."""
    numbers, B = work
    (count, width), unknowns = numbers.shape, to_velocities.shape[1]
    terms = to_velocities[numbers.ravel()].tocoo()
    point, place = np.divmod(terms.row.astype(np.int64), width)
    distinct, which = np.unique(point * unknowns + terms.col, return_inverse=True)
    owner, unknown = np.divmod(distinct, unknowns)
    column = np.arange(len(distinct)) - np.searchsorted(owner, owner)
    dofs = np.full((count, column.max(initial=0) + 1), unknowns)
    dofs[owner, column] = unknown
    blocks = np.zeros((count, 1, 3, dofs.shape[1]))
    for variable in range(3):
        blocks[owner, 0, variable, column] = np.bincount(which, B[point, variable, place] * terms.data)
    return blocks, dofs
