"""Pullout models and their calibration against Taylor (2018); coverage and corrosion against Tabak (2021)."""

import math
from collections.abc import Iterator
from importlib.resources import files

from msefe.api.runs import run
from msefe.calibration.bias import ReliabilityTarget
from msefe.calibration.calibrate import calibrate
from msefe.calibration.measurements import read_measurements
from msefe.site.reinforcement.pullout_forms import FORMS, BuriedElement, Nq_of_F
from msefe.verify.rows import Row, near, shipped

TAYLOR, TABAK = "Taylor (2018)", "Tabak (2021), corrected"

# Mean and COV of measured over calculated load, recomputed from his 142 tests with φ = 44°.
POOLED = {
    "taylor_re1": (1.047, 0.191),
    "taylor_re2": (1.002, 0.086),
    "taylor_re3": (1.060, 0.114),
    "taylor_yu": (1.008, 0.124),
    "aashto": (5.14, 0.68),
    "yu_bathurst": (3.10, 0.59),
    "peterson_anderson": (1.48, 0.80),
    "jewell": (7.57, 0.80),
}
# Tables 4-103 and 4-104, in kN for a row 3.048 m wide, from the top down. The power law takes no resistance factor.
PANEL = 3.048
LOADS = (33.9, 57.8, 79.7, 99.6, 117.6, 133.6, 147.7, 159.8, 174.5, 193.2, 212.0, 230.8)
RESISTANCES = {
    "taylor_re2": (0.9, (43.5, 108.9, 154.4, 187.8, 285.6, 315.8, 456.6, 551.0, 785.8, 922.9, 1252.7, 1445.5)),
    "taylor_power": (1.0, (44.7, 96.4, 137.8, 174.4, 277.3, 319.1, 476.4, 588.6, 852.1, 1008.8, 1372.2, 1579.4)),
    "aashto": (0.9, (4.5, 12.7, 19.7, 25.6, 40.4, 45.0, 64.0, 73.8, 104.4, 127.8, 179.1, 211.8)),
}


def _printed(case: str, quantity: str, reference: float, ours: float, within: float, digit: float) -> Row:
    """Return the row for a figure that must lie `within` a share of the reference, or round to its last `digit`."""
    return near(case, quantity, TAYLOR, reference, ours, max(within, digit / 2 / reference))


def bearing_factors() -> Iterator[Row]:
    site = BuriedElement(1.0, 20.0, math.radians(34), 0.05, 0.01, 0.3, 4)
    for name, Nq in (("peterson_anderson", 29.44), ("jewell", 8.10), ("bergado", 18.88)):
        ours = Nq_of_F(FORMS[name](site), site.d, site.St)
        yield near("Bearing on transverse wires, φ = 34°", f"Nq, {name}", "closed form", Nq, ours, 1e-3)


def taylor_tests() -> Iterator[Row]:
    case = "Taylor's 142 pullout tests"
    table = read_measurements(f"{files('msefe.models')}/taylor-2018-pullout-tests.csv")
    result = calibrate(table, ReliabilityTarget(2.33, 1.35, 1.0, 0.4))
    for name, (mean, cov) in POOLED.items():
        source, model = f"{TAYLOR}, recomputed", result.models[name]
        yield near(case, f"mean bias, {name}", source, mean, model.bias_mean, 0.01)
        yield near(case, f"COV of the bias, {name}", source, cov, model.bias_cov, 0.01)
    fits = result.configurations["MW71-50x150"].models
    for form in ("re1", "re2"):
        for name, published in (fits[f"taylor_{form}"].coefficients or {}).items():
            ours = (fits[f"fit_{form}"].coefficients or {})[name]
            # He prints three figures, fitted to his rounded F.
            yield near(case, f"MW71-50x150, fitted {form}: {name}", TAYLOR, published, ours, 0.005)


def taylor_design_example() -> Iterator[Row]:
    """The soil's resistance is compared before the steel caps it, since Taylor has no cap."""
    case = "Taylor's two-wire wall"
    for name, (factor, printed) in RESISTANCES.items():
        model = shipped("two-wire-wall").changed({"reinforcement.ladder.pullout": name})
        levels = run(model, ["design"])["design"]["levels"]
        for level, P in zip(levels, printed, strict=True):
            ours = factor * level["pullout_soil"] * PANEL
            yield _printed(case, f"level {level['level']}: pullout by {name}, kN", P, ours, 0.002, 0.1)
    for level, T in zip(levels, LOADS, strict=True):
        yield _printed(case, f"level {level['level']}: load, kN", T, level["t_max"] * PANEL, 0.002, 0.1)


def tabak_coverage() -> Iterator[Row]:
    case, levels = "Tabak's strip wall", run(shipped("cases/tabak-2021"), ["design"])["design"]["coverage"]
    at_full_coverage = (0.1786, 0.1569, 0.1732, 0.1932, 0.2158, 0.1807)
    largest = {
        "edges_whole": (0.5144, 0.5855, 0.5602, 0.6264, 0.6720, 0.9351),
        "edges_corroded": (0.4959, 0.5645, 0.5400, 0.6039, 0.6478, 0.9015),
    }
    for i, level in enumerate(levels):
        ours = level["edges_whole"]["anchorage_needed"][0]
        yield near(case, f"level {i + 1}: anchorage at Rc = 1, m", TABAK, at_full_coverage[i], ours, 1e-3)
        for edges, spacings in largest.items():
            quantity = f"level {i + 1}: largest spacing, {edges.replace('_', ' ')}, m"
            yield near(case, quantity, TABAK, spacings[i], level[edges]["largest_spacing"], 1e-3)
    for edges, strips in (("edges_whole", 3), ("edges_corroded", 4)):
        yield near(case, f"level 1: strips, {edges.replace('_', ' ')}", TABAK, strips, levels[0][edges]["count"], 0)


CASES = (bearing_factors, taylor_tests, taylor_design_example, tabak_coverage)
