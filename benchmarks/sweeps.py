"""Move one input in small steps, through every method, and look for cliffs.

    python benchmarks/sweeps.py [words of the sweeps' names] [--only design,slices] [--seed N] [--steps N]

Each figure is taken as a utilisation: load over resistance, or 1/F. A step that changes it much more than its
neighbours is halved again and again. A steep but smooth change then shrinks away, and a jump stays. A sweep whose input
can only harm the wall, or only help it, must also go that way. The seed picks the wall and shifts the steps.
"""

import argparse
import math
import random
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import msefe

ANALYSES = ("design", "slices", "limit", "phi_c", "construction")
# By how much a figure may waver, as a share of itself: the searches and the meshes are not the same from step to step.
NOISE = {"design": 0.005, "slices": 0.02, "limit": 0.03, "phi_c": 0.05, "construction": 0.08}
# A utilisation under this governs nothing, so its changes are measured against this.
SLIGHT = 0.3
# A step is suspect if it changes the figure by so many times its quieter neighbour, and is then halved so often.
SUSPECT, HALVINGS = 2.5, 6
HARMS, HELPS, EITHER = 1, -1, 0
Values = dict[str, Any]


class Wall(NamedTuple):
    """The sizes of the wall that is swept, in m: its height, its layers' length and its embedment."""

    H: float
    L: float
    D: float = 0.6


class Sweep(NamedTuple):
    """`values(wall, t)` are set in the model as t runs from 0 to 1. `way` is what that does to the figures `judged`."""

    name: str
    values: Callable[[Wall, float], Values]
    way: int
    judged: tuple[str, ...] = ()  # words in the figures' names; none means all


class Finding(NamedTuple):
    sweep: str
    figure: str
    kind: str  # "jump" or "wrong way"
    t: float
    before: float
    after: float


def _step(x: float, outside: float, inside: float, width: float = 0.0) -> Values:
    return {"water.line": [[-60, outside], [x, outside], [x + width, inside], [80, inside]]}


def _levels(wall: Wall, **more: Any) -> list[Values]:
    return [{"reinforcement": "grid", "length": wall.L, "spacing": 0.6, **more}]


def _tier(wall: Wall, offset: float, height: float) -> Values:
    upper = {"height": height, "offset": offset, "levels": [{"reinforcement": "grid", "length": 3.0, "depths": [0.5]}]}
    tiers = [{"height": wall.H, "levels": _levels(wall)}, upper]
    return {"wall.height": None, "wall.levels": None, "wall.tiers": tiers}


def _one_layer(wall: Wall, depth: float, length: float) -> Values:
    """Return levels 0.8 m apart, and one more between two of them."""
    depths = [0.4 + 0.8 * i for i in range(int(wall.H / 0.8))]
    return {
        "wall.levels": [
            {"reinforcement": "grid", "length": wall.L, "depths": depths},
            {"reinforcement": "grid", "length": length, "depths": [depth]},
        ]
    }


# The figures of the wall as a whole. Water in front relieves the base, and a new load can shift the resultant back, so
# eccentricity and bearing have no one right way.
WHOLE = ("sliding", "rupture", "pullout", "connection", "bishop", "spencer", "tension", "limit", "phi_c", "layers")
FACTORS = ("bishop", "spencer", "limit", "phi_c")
SWEEPS = (
    Sweep("water rises behind the facing", lambda w, t: _step(0.3, w.D, w.D + 0.7 * w.H * t), HARMS, WHOLE),
    Sweep("water rises behind the heel", lambda w, t: _step(w.L + 1, 0, 0.9 * w.H * t), HARMS, WHOLE),
    Sweep("water table rises from below", lambda w, t: _step(0, *[w.D - w.H * (1 - t)] * 2), HARMS, FACTORS),
    Sweep("water falls in front", lambda w, t: _step(0, 0.6 * w.H * (1 - t), 0.6 * w.H), HARMS, FACTORS),
    Sweep("water rises on both sides", lambda w, t: _step(0, *[1.2 * w.H * t] * 2), EITHER),
    Sweep("water step crosses the facing", lambda w, t: _step(t - 0.35, w.D, w.H / 2), EITHER),
    Sweep("water step moves back", lambda w, t: _step(0.3 + 2.5 * w.L * t, 0, w.H / 2), EITHER),
    Sweep("water step widens", lambda w, t: _step(0, w.D, w.H / 2, 2 * w.L * t**2), HELPS, WHOLE),
    Sweep("water as ru rises", lambda w, t: {"soils.fill.ru": 0.3 * t, "soils.back.ru": 0.3 * t}, HARMS, WHOLE),
    Sweep(
        "water in the foundation turns artesian",
        lambda w, t: {"soils.ground.water_line": [[0, w.D - 2 + 2.5 * t], [1, w.D - 2 + 2.5 * t]]},
        HARMS,
        WHOLE,
    ),
    Sweep("water seeps from higher", lambda w, t: {"seepage": {"left": 0, "right": 0.2 + 0.8 * w.H * t}}, HARMS, WHOLE),
    Sweep(
        "load moves back",
        lambda w, t: {"surcharges": [{"x": [1 + 3 * w.L * t, 3 + 3 * w.L * t], "pressure": 40}]},
        EITHER,
    ),
    Sweep(
        "load grows",
        lambda w, t: {"surcharges": [{"x": [1, w.L + 3], "pressure": 40 * t, "kind": "live"}]},
        HARMS,
        WHOLE,
    ),
    Sweep("tier moves back", lambda w, t: _tier(w, 0.3 + 2.2 * w.H * t, 1.0), EITHER),
    Sweep("layer moves down", lambda w, t: _one_layer(w, 2.1 + 0.6 * t, w.L), EITHER),
    Sweep("layer grows longer", lambda w, t: _one_layer(w, 2.4, w.L * (0.5 + t)), HELPS, FACTORS),
    Sweep(
        "stratum moves down", lambda w, t: {"wall.strata": [{"soil": "clay", "depth": 0.05 + w.H * t}]}, HELPS, FACTORS
    ),
    Sweep(
        "stratum gains strength with depth",
        lambda w, t: {"wall.strata": [{"soil": "clay", "depth": 1}], "soils.clay.c_gradient": 8 * t},
        HELPS,
        FACTORS,
    ),
)


def seeded_wall(seed: int) -> tuple[Wall, msefe.Model]:
    """Return an ordinary block wall."""
    rng = random.Random(seed)
    H = rng.choice([4.0, 5.0, 6.0, 7.0])
    wall = Wall(H, round(H * rng.uniform(0.8, 1.0), 1))

    def soil(phi: float, c: float, **more: float) -> Values:
        return {"unit_weight": 19, "saturated_unit_weight": 21, "phi": phi, "c": c, "permeability": 1e-5, **more}

    model = msefe.Model(
        soils={
            "fill": soil(rng.uniform(33, 37), 0),
            "back": soil(rng.uniform(28, 33), 0),
            "ground": soil(rng.uniform(29, 34), 12),
            "clay": soil(0, 6 * H),
        },
        reinforcement={"grid": {"type": "geogrid", "strength": 8 * H, "stiffness": 1000}},
        wall={
            "height": H,
            "embedment": wall.D,
            "foundation_depth": 1.5 * H,
            "fill": "fill",
            "retained": "back",
            "foundation": "ground",
            "levels": _levels(wall),
        },
        slices={"methods": ["bishop", "spencer"]},
    )
    return wall, model


def utilisations(model: msefe.Model, analysis: str) -> dict[str, float]:
    """Return one analysis's figures, each of which grows as the wall gets worse. One that was not found is left out."""
    results = msefe.run(model, analysis)
    found: dict[str, float] = {}
    if analysis == "design":
        # Those of the lowest tier, whose number stays the same as another is added.
        for check in results.design.checks:
            if check.tier == 1:
                found[check.id] = max(found.get(check.id, 0.0), 1 / max(check.cdr or math.inf, 0.1))
    elif analysis == "construction":
        levels = results.construction.levels
        found = (
            {"layers": sum(level.t_max for level in levels) / sum(level.strength for level in levels)} if levels else {}
        )
    else:
        found = {one.method: 1 / one.fs for one in results.comparison.factors if one.fs and one.method in FACTORS}
    if "tension_map" in results:
        found["tension map"] = results.tension_map.total / sum(level.strength for level in results.tension_map.levels)
    return found


def cliffs(
    figure: Callable[[float], float], ts: Sequence[float], way: int, noise: float
) -> Iterator[tuple[str, float, float]]:
    """Yield each jump of a figure, and each change in the wrong way, with the t before and after it."""

    def change(a: float, b: float) -> float:
        return (figure(b) - figure(a)) / max(figure(a), figure(b), SLIGHT)

    changes = [change(a, b) for a, b in pairwise(ts)]
    for i, whole in enumerate(changes):
        a, b = ts[i], ts[i + 1]
        quieter = min(abs(changes[j]) for j in (i - 1, i + 1) if 0 <= j < len(changes))
        if math.isnan(whole):
            yield "no figure", a, b
        elif abs(whole) > max(noise, SUSPECT * quieter):
            for _ in range(HALVINGS if noise > NOISE["design"] else 2 * HALVINGS):  # a finer sieve needs more
                middle = (a + b) / 2
                a, b = (a, middle) if abs(change(a, middle)) > abs(change(middle, b)) else (middle, b)
                if not abs(change(a, b)) > noise:
                    break
            else:
                yield "jump", a, b
    # A slow drift the wrong way adds up over the steps.
    backward = [(way * change(a, b), a, b) for i, a in enumerate(ts) for b in ts[i + 1 :]]
    worst, a, b = min(one for one in [*backward, (0.0, 0.0, 0.0)] if not math.isnan(one[0]))
    if worst < -noise:
        yield "wrong way", a, b


def findings(sweep: Sweep, analysis: str, seed: int, steps: int) -> Iterator[Finding]:
    """Yield what is wrong with one sweep of one analysis."""
    wall, model = seeded_wall(seed)
    shift = random.Random(f"{seed} {sweep.name}").uniform(0.1, 0.9)
    ts = [0.0, *((i + shift) / steps for i in range(steps)), 1.0]

    @cache
    def at(t: float) -> dict[str, float]:
        return utilisations(model.changed(sweep.values(wall, t)), analysis)

    for name in sorted({name for t in ts for name in at(t)}):
        way = sweep.way if any(word in name for word in sweep.judged) else EITHER
        for kind, a, b in cliffs(lambda t, name=name: at(t).get(name, math.nan), ts, way, NOISE[analysis]):  # type: ignore[misc]
            yield Finding(sweep.name, name, kind, (a + b) / 2, at(a).get(name, math.nan), at(b).get(name, math.nan))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*", help="run only the sweeps whose names hold one of these")
    parser.add_argument("--only", default=",".join(ANALYSES))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=10)
    args = parser.parse_args()
    count = 0
    for sweep in SWEEPS:
        if args.words and not any(word in sweep.name for word in args.words):
            continue
        for analysis in args.only.split(","):
            found = list(findings(sweep, analysis, args.seed, args.steps))
            count += len(found)
            print(f"{sweep.name}; {analysis}: {len(found) or 'no'} findings", flush=True)
            for one in found:
                print(f"    {one.figure}: {one.kind} near t = {one.t:.3f}, from {one.before:.3f} to {one.after:.3f}")
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main())
