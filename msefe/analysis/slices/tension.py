"""A wall's tension map: the force that each layer needs, with no help from the facing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from msefe.analysis.slices.ground import BOND_STATIONS, Side, side_of
from msefe.analysis.slices.records import RequiredTension, TensionMap
from msefe.geometry.section import Section
from msefe.model.slices import Slices
from msefe.site.columns import Floats
from msefe_solvers.slices.shapes import circles
from msefe_solvers.slices.tension import Requirement
from msefe_solvers.slices.trials import CIRCLE, Batch

STATIONS = 32
# Circles from each exit: this many heads, each with these bulges, from a plane to the deepest arc.
HEADS, BULGES = 72, (0.0, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0)


def tension_map(section: Section, settings: Slices, kh: float = 0.0, kv: float = 0.0) -> TensionMap:
    """Return the forces that give `settings.target_fs`. It divides the soil's strength, and a passive layer's bond."""
    assert section.layout is not None
    fs, layers = settings.target_fs, [layer for layer in section.layers if not layer.mirrored]
    share = 1.0 if section.active else 1 / fs
    bond = side_of(section, settings, -1).ground.bond[: len(layers), :: BOND_STATIONS // STATIONS] * share
    shares = np.array([layer.depth if settings.load_sharing == "by_depth" else 1.0 for layer in layers])
    needed = Requirement.nothing(np.array([layer.length for layer in layers]), shares, bond)
    for side, foot, crest in _exits(section, settings, kh, kv):
        needed.hold(side.ground, side.rules, fs, _fan(side, foot, crest, needed.lengths.max()))
    levels = []
    for layer, force, front, connection in zip(layers, needed.force, bond, needed.connection, strict=True):
        s, carries = np.linspace(0, layer.length, STATIONS + 1), layer.capacity
        force[0] = connection
        available = np.minimum(
            np.minimum(front[-1] - front, front + share * carries.connection), share * carries.strength
        )
        x, y = layer.points(s[force.argmax()]).tolist()
        along = tuple(zip(s.tolist(), force.tolist(), available.tolist(), strict=True))
        t_max = float(force.max())
        levels.append(
            RequiredTension(layer.level, layer.depth, t_max, (x, y), float(connection), carries.strength, along)
        )
    return TensionMap(
        "converged" if needed.held else "too_short", fs, sum(level.t_max for level in levels), tuple(levels)
    )


def _exits(section: Section, settings: Slices, kh: float, kv: float) -> Iterator[tuple[Side, Floats, float]]:
    """Yield, from the top down: the wall without a tier's facing, an exit on its back, and x of its top."""
    assert section.layout is not None
    layout = section.layout
    for i, tier in reversed(list(enumerate(layout.tiers))):
        middle = tier.y + tier.height / 2
        within = shapely.Point(layout.front(i, middle) + layout.facing.thickness / 2, middle)
        regions = tuple(region for region in section.regions if not region.polygon.contains(within))
        bare = replace(section, regions=regions, joints=())
        side = side_of(bare, settings.model_copy(update={"tension_crack": None}), -1, kh, kv)
        for y in [*(level.y for level in tier.levels[1:]), tier.y]:
            yield side, side.axes.inward((layout.back(i, y), y)), float(side.axes.x_inward(layout.back(i, tier.top)))


def _fan(side: Side, foot: Floats, crest: float, longest: float) -> Batch:
    """Return circles from a foot to behind a crest, from the steepest to those that pass behind the layers."""
    depth = side.rules.wall_top - foot[1]
    reach = min(max(3 * depth, 2 * longest), 0.999 * (side.columns.x[-1] - crest))
    x = np.repeat(crest + np.geomspace(min(0.03 * depth, reach / 2), reach, HEADS), len(BULGES))
    ends = np.stack([np.tile(foot, (len(x), 1)), np.column_stack([x, side.columns.ground(x)])], axis=1)
    tracks = np.repeat(side.tracks[:1], len(x))
    batch = circles(side.ground, CIRCLE, side.rules.divisions, ends, np.tile(BULGES, HEADS)[:, None], tracks)
    batch.nodes[~(batch.nodes[:, 1, 1] > foot[1]), 0, 0] = np.nan
    return batch
