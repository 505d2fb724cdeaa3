"""What the hand checks add to an earthquake's results: the thrust, the layers' inertia, and the yield of sliding."""

from msefe.analysis.job import Job
from msefe.analysis.outcome import Outcome, Progress
from msefe.analysis.seismic.records import TierInertia, TierThrust, Yield
from msefe.design.block import Block
from msefe.design.seismic import checks, remarks
from msefe.design.seismic.loads import Thrust, block_thrust
from msefe.design.seismic.rules import Earthquake
from msefe.design.wall import CheckedWall, check_wall
from msefe.model.schema import Model


def by_hand(job: Job, quake: Earthquake, progress: Progress) -> Outcome:
    model = job.model
    wall = job.once("hand checks", lambda: check_wall(model))
    blocks = wall.blocks[::-1]
    zones = {one.block.tier: checks.active_zone(one.sheet, one.block, wall.layout, quake) for one in blocks}
    thrusts = [(one.block, thrust) for one in blocks if (thrust := checks.thrust_of(model, one.block, quake))]
    results = {
        "thrust": tuple(_thrust(model, quake, *behind) for behind in thrusts),
        "inertia": tuple(TierInertia(tier, zone["Wa"], zone["Pi"], zone) for tier, zone in zones.items()),
        "yields": [_sliding(wall, quake)],
    }
    warnings = remarks.of_the_checks(wall, quake)
    return Outcome(results, tuple(warnings), tuple(remarks.assumed_by_hand(model, wall.levels)))


def _thrust(model: Model, quake: Earthquake, block: Block, thrust: Thrust) -> TierThrust:
    K, method = thrust.K, "wedge" if thrust.by_wedge else "mononobe_okabe"
    if thrust.is_simplified(model.design.code):
        static = block_thrust(block, model.design.code, 0.0, 0.0, False).K
        K, method = (1 - quake.kv) * static + 0.75 * quake.kh_thrust, "seed_whitman"
    return TierThrust(
        tier=block.tier,
        kh=quake.kh_thrust,
        height=thrust.soil.h,
        inclination=thrust.soil.delta,
        kae=thrust.formula and thrust.formula / (1 - quake.kv),
        mononobe_okabe=thrust.formula and thrust.formula * thrust.per_coefficient,
        wedge=thrust.wedge.thrust,
        wedge_angle=thrust.wedge.angle,
        method=method,
        used=K * thrust.per_coefficient,
    )


def _sliding(wall: CheckedWall, quake: Earthquake) -> Yield:
    found = [checks.sliding_yield(wall.model, wall.code, quake, one.block) for one in wall.blocks]
    kh, check = min(found, key=lambda one: (one[0] is None, one[0] or 0.0))
    if kh is None:
        return Yield("sliding", "never_yields", None)
    where = f"along level {check.level}" if check.level else "on the base"
    tier = f" of tier {check.tier}" if len(found) > 1 and not check.level else ""
    mechanism = f"sliding {where}{tier}" if check.id == "sliding" else "the ground behind the wall slides"
    return Yield("sliding", "converged" if kh else "unstable", kh or None, mechanism)
