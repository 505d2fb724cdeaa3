"""How often, how fast and how closely the seepage settles, on seeded random walls and slopes.

    python benchmarks/seepage.py [--count N] [--first SEED] [--refine]

The permeabilities run from 1e-10 to 1e-2 m/s. Times are of the processor, for the whole analysis. With --refine, each
flow is set against that on a mesh with six times the elements.
"""

import argparse
import time
from itertools import pairwise
from typing import Any

import numpy as np

import msefe
from msefe.geometry.build import build_section
from msefe.geometry.seepage.solve import ELEMENTS, seepage_of, solved

Values = dict[str, Any]


def random_soil(rng: np.random.Generator) -> Values:
    """Return a soil between a gravel and a clay. One in three is anisotropic, by up to 100 times."""
    k = 10 ** rng.uniform(-10, -2)
    ratio = 10 ** rng.uniform(0, 2) if rng.random() < 1 / 3 else 1
    return {"unit_weight": 20, "phi": 32, "c": 5, "permeability": k, "vertical_permeability": k / ratio}


def random_wall(rng: np.random.Generator) -> Values:
    """Return a wall of one or two tiers, with any drain."""
    H = rng.uniform(3, 12)
    levels = [{"reinforcement": "grid", "length": rng.uniform(0.7, 1.1) * H, "spacing": 0.6}]
    wall: Values = {"fill": "a", "retained": "b", "foundation": "c", "embedment": rng.choice([0, 0.05, 0.1]) * H}
    wall |= {"drainage": str(rng.choice(["none", "face", "chimney"])), "batter": rng.choice([0.0, 4.0, 10.0])}
    wall["facing"] = {"type": str(rng.choice(["block", "panel", "wrapped"]))}
    if rng.random() < 0.3:
        tier = {"height": H / 2, "levels": levels}
        wall["tiers"] = [tier, tier | {"offset": rng.uniform(0.1, 0.6) * H}]
    else:
        wall |= {"height": H, "levels": levels}
    if rng.random() < 0.3:
        wall["strata"] = [{"soil": "d", "depth": rng.uniform(0.1, 0.8) * H}]
    if rng.random() < 0.3:
        wall["backslope"] = rng.uniform(5, 25)
    elif rng.random() < 0.2:
        wall["back_to_back"] = 4.5 * H
    seepage = {"left": rng.uniform(-0.4, 0.5) * H, "right": rng.uniform(0.1, 0.98) * H}
    return {"wall": wall, "seepage": seepage, "reinforcement": {"grid": {"type": "geogrid", "strength": 50}}}


def random_slope(rng: np.random.Generator) -> Values:
    """Return a slope in three layers, or a dam with a core, on a foundation. The water flows either way."""
    H, run = rng.uniform(4, 30), rng.uniform(1, 3)
    if rng.random() < 0.5:
        end, heights = run + 3, [0, rng.uniform(0.2, 0.45), rng.uniform(0.5, 0.8), 1]
        parts = [[(run * a, a), (end, a), (end, b), (run * b, b)] for a, b in pairwise(heights)]
    else:
        toe, end = 2 * run + 0.4, 2 * run + 2
        a, b, c, d = (run - 0.2, 0), (run + 0.6, 0), (run + 0.3, 1), (run + 0.1, 1)
        parts = [[(0, 0), a, d, (run, 1)], [a, b, c, d], [b, (toe, 0), (run + 0.4, 1), c]]
    parts.append([(-2, -1), (end, -1), (end, 0), (-2, 0)])
    way = int(rng.choice([-1, 1]))
    regions = [
        {"soil": s, "polygon": (np.array(p) * (way * H, H)).tolist()} for s, p in zip("abcd", parts, strict=True)
    ]
    left, right = (rng.uniform(-0.4, 0.4) * H, rng.uniform(0.4, 0.98) * H)[::way]
    return {"regions": regions, "seepage": {"left": left, "right": right}}


def random_model(seed: int) -> msefe.Model:
    """Return a wall for two seeds in three, and else a slope."""
    rng = np.random.default_rng(seed)
    soils = {name: random_soil(rng) for name in "abcd"}
    return msefe.Model(soils=soils, **(random_wall(rng) if seed % 3 else random_slope(rng)))


def main() -> None:
    """Print a line for each model, and the worst of them all."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--refine", action="store_true")
    given = parser.parse_args()
    msefe.run(random_model(10**6), "seepage")  # loads the libraries
    rows = []
    for seed in range(given.first, given.first + given.count):
        model, started = random_model(seed), time.process_time()
        results = msefe.run(model, "seepage")
        seconds = time.process_time() - started
        if results.unfinished:
            print(f"{seed:4}  {' '.join(results.warnings)}")
            continue
        seepage = seepage_of(model, build_section(model))
        imbalance = np.maximum(seepage.flow.inflow[np.isnan(seepage.mesh.held)], 0).sum() / seepage.discharge
        finer = solved(seepage.problem, (ELEMENTS[0], 6 * ELEMENTS[1])) if given.refine else seepage
        change = seepage.discharge / finer.discharge - 1
        rows.append((seconds, imbalance, abs(change)))
        line = f"{seed:4}  {seepage.flow.iterations:4} iterations  {seconds:5.2f} s  imbalance {imbalance:.0e}"
        print(line + f"  flow {change:+.2%} of the finer mesh's" * given.refine)
    middle, most = np.median(rows, axis=0), np.max(rows, axis=0)
    print(f"{len(rows)} of {given.count} settled, in {middle[0]:.2f} s at the median and {most[0]:.2f} s at most.")
    print(f"Of the flow, at most {most[1]:.0e} is an imbalance, and comes from no free water.")
    if given.refine:
        print(f"The finer mesh changes the flow by {middle[2]:.2%} at the median and {most[2]:.2%} at most.")


if __name__ == "__main__":
    main()
