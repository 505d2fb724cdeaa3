"""A wall's tension map: the force that each layer needs, with no help from the facing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from msefe.analysis.slices.oriented import BOND_STATIONS, OrientedSection, orient
from msefe.analysis.slices.records import RequiredTension, TensionMap
from msefe.geometry.section import Layer, Section
from msefe.model.slices import Slices
from msefe.site.columns import Floats
from msefe.site.polyline import Polyline
from msefe_solvers.slices.required_forces import RequiredForces
from msefe_solvers.slices.shapes import circles
from msefe_solvers.slices.trials import CIRCLE, Batch

# The steps along each layer at which its force is given. They divide `BOND_STATIONS`.
STATIONS = 32
# The circles from each exit: this many entries, each with these bulges, from a plane to the deepest arc.
ENTRIES, BULGES = 72, (0.0, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0)
# The entries lie behind the crest, ever further apart. The nearest is this share of the exit's depth away, for a
# circle that hugs the face. The furthest is so many depths or so many layers' lengths away, to pass behind the layers.
NEAREST_ENTRY, REACH_IN_DEPTHS, REACH_IN_LENGTHS = 0.03, 3, 2
# No entry lies further than this share of the way to the section's side, so that each is on the ground.
WITHIN_SECTION = 0.999


def tension_map(section: Section, settings: Slices, kh: float = 0.0, kv: float = 0.0) -> TensionMap:
    """Return the forces that give `settings.target_fs`. It divides the soil's strength, and a passive layer's bond."""
    assert section.layout is not None
    fs, layers = settings.target_fs, [layer for layer in section.layers if not layer.mirrored]
    mobilised = 1.0 if section.active else 1 / fs
    bond = orient(section, settings, -1).ground.bond[: len(layers), :: BOND_STATIONS // STATIONS] * mobilised
    shares = np.array([layer.depth if settings.load_sharing == "by_depth" else 1.0 for layer in layers])
    needed = RequiredForces.zero(np.array([layer.length for layer in layers]), shares, bond)
    for oriented, exit, crest in _exits(section, settings, kh, kv):
        needed.raise_for(oriented.ground, oriented.conditions, fs, _fan(oriented, exit, crest, needed.lengths.max()))
    levels = tuple(_level(layer, needed, i, mobilised) for i, layer in enumerate(layers))
    status = "converged" if needed.anchored else "too_short"
    return TensionMap(status, fs, sum(level.t_max for level in levels), levels)


def _level(layer: Layer, needed: RequiredForces, index: int, mobilised: float) -> RequiredTension:
    """Return what one layer needs along its length, beside what it has available there."""
    s, capacity = np.linspace(0, layer.length, STATIONS + 1), layer.capacity
    force, bond = np.r_[needed.connection[index], needed.force[index, 1:]], needed.bond[index]
    behind, in_front = bond[-1] - bond, bond + mobilised * capacity.connection
    available = np.minimum(np.minimum(behind, in_front), mobilised * capacity.strength)
    x, y = layer.points(s[force.argmax()]).tolist()
    return RequiredTension(
        level=layer.level,
        depth=layer.depth,
        t_max=float(force.max()),
        at=(x, y),
        connection=float(force[0]),
        strength=capacity.strength,
        along=tuple(zip(s.tolist(), force.tolist(), available.tolist(), strict=True)),
    )


def _exits(section: Section, settings: Slices, kh: float, kv: float) -> Iterator[tuple[OrientedSection, Floats, float]]:
    """Yield, from the top down: the wall without a tier's facing, an exit on that facing's back, and x of its crest."""
    assert section.layout is not None
    layout = section.layout
    for i, tier in reversed(list(enumerate(layout.tiers))):
        middle = tier.y + tier.height / 2
        in_facing = shapely.Point(layout.front(i, middle) + layout.facing.thickness / 2, middle)
        regions = tuple(region for region in section.regions if not region.polygon.contains(in_facing))
        bare = replace(_with_outer_pond(section, i), regions=regions, joints=())
        oriented = orient(bare, settings.model_copy(update={"tension_crack": None}), -1, kh, kv)
        crest = float(oriented.axes.x_inward(layout.back(i, tier.top)))
        for y in [*(level.y for level in tier.levels[1:]), tier.y]:
            yield oriented, oriented.axes.inward((layout.back(i, y), y)), crest


def _with_outer_pond(section: Section, tier: int) -> Section:
    """Return the section with the water in front of a tier carried on to its facing's back, where the layers start."""
    layout, water = section.layout, section.site.water
    assert layout is not None
    if not water.pond:
        return section
    this = layout.tiers[tier]
    outer = Polyline.level(float(water.pond.at(this.x, from_left=True)))
    pond = water.pond.joined(outer, this.x).joined(water.pond, layout.back(tier, this.top))
    return replace(section, site=replace(section.site, water=replace(water, pond=pond)))


def _fan(oriented: OrientedSection, exit: Floats, crest: float, longest_layer: float) -> Batch:
    """Return circles from an exit to behind a crest, from the steepest to those that pass behind the layers."""
    depth, room = oriented.conditions.wall_top - exit[1], WITHIN_SECTION * (oriented.columns.x[-1] - crest)
    reach = min(max(REACH_IN_DEPTHS * depth, REACH_IN_LENGTHS * longest_layer), room)
    x = np.repeat(crest + np.geomspace(min(NEAREST_ENTRY * depth, reach / 2), reach, ENTRIES), len(BULGES))
    ends = np.stack([np.tile(exit, (len(x), 1)), np.column_stack([x, oriented.columns.ground(x)])], axis=1)
    bulges, unguided = np.tile(BULGES, ENTRIES)[:, None], np.repeat(oriented.families[:1], len(x))
    batch = circles(oriented.ground, CIRCLE, oriented.conditions.divisions, ends, bulges, unguided)
    rises_from_exit = batch.nodes[:, 1, 1] > exit[1]
    batch.nodes[~rises_from_exit, 0, 0] = np.nan  # one that dips would draw on the layers below its exit
    return batch
