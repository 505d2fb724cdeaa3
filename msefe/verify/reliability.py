"""Reliability against closed forms, through whole studies of the geogrid wall's check for rupture.

With no traffic, that check's ratio is a constant times the grid's strength over the fill's unit weight. With traffic,
the load on the lowest layer is linear in it. The constants come from single runs; the probabilities are then exact.
"""

import math
import tempfile
from collections.abc import Iterator
from statistics import NormalDist
from typing import Any

from msefe.api.runs import run
from msefe.api.studies import run_study
from msefe.model.schema import Model
from msefe.study.definition import Study
from msefe.verify.rows import Row, near, shipped

STRENGTH, WEIGHT, TRAFFIC = "reinforcement.grid.strength", "soils.select.unit_weight", "wall.traffic"
SAMPLES = 512
SAMPLERS = {"latin_hypercube": "Latin hypercube", "sobol": "Sobol"}


def _rupture(model: Model) -> float:
    return min(check["cdr"] for check in run(model, "design")["design"]["checks"] if check["id"] == "rupture")


def _by_method(model: Model, **reliability: Any) -> dict[str, dict[str, Any]]:
    study = Study(model=model, analyses=["design"], reliability={"limits": {"design.rupture.cdr": 1}, **reliability})
    with tempfile.TemporaryDirectory() as folder:
        return {row["method"]: row for row in run_study(study, folder).reliability}


def lognormal_ratio() -> Iterator[Row]:
    """The logarithm of a ratio of correlated lognormal variables is normal, so β = its mean over its deviation."""
    cov_r, cov_s, rho = 0.20, 0.08, 0.4
    model = shipped("geogrid-wall").changed({TRAFFIC: 0, STRENGTH: 35})
    mean = math.log(_rupture(model) * math.sqrt((1 + cov_s**2) / (1 + cov_r**2)))
    variance = math.log(1 + cov_r**2) + math.log(1 + cov_s**2) - 2 * math.log(1 + rho * cov_r * cov_s)
    beta = mean / math.sqrt(variance)
    p = NormalDist().cdf(-beta)
    found = _by_method(
        model,
        inputs={key: {"distribution": "lognormal", "cov": cov} for key, cov in ((STRENGTH, cov_r), (WEIGHT, cov_s))},
        correlations=[[STRENGTH, WEIGHT, rho]],
        methods=[*SAMPLERS, "form"],
        samples=SAMPLES,
    )
    case, source = "Rupture, with correlated lognormal strength and unit weight", "closed form"
    two_standard_errors = 2 * math.sqrt((1 - p) / (p * SAMPLES))
    for method, label in SAMPLERS.items():
        yield near(
            case, f"probability of failure, {label}", source, p, found[method]["probability"], two_standard_errors
        )
    yield near(case, "reliability index, FORM", source, beta, found["form"]["beta"], 0.001)


def normal_difference() -> Iterator[Row]:
    """Resistance less load is normal where both are. The probability is far below what plain sampling can see."""
    strength, sd_strength, traffic, sd_traffic = 60.0, 6.0, 20.0, 3.0
    model = shipped("geogrid-wall").changed({TRAFFIC: traffic, STRENGTH: strength})
    needed = strength / _rupture(model)
    per_traffic = strength / _rupture(model.changed({TRAFFIC: traffic + 1})) - needed
    beta = (strength - needed) / math.hypot(sd_strength, per_traffic * sd_traffic)
    found = _by_method(
        model,
        inputs={
            key: {"distribution": "normal", "sd": sd} for key, sd in ((STRENGTH, sd_strength), (TRAFFIC, sd_traffic))
        },
        methods=["form"],
        importance_samples=400,
    )
    case, source = "Rupture, with normal strength and traffic", "closed form"
    yield near(case, "reliability index, FORM", source, beta, found["form"]["beta"], 0.001)
    # Around the design point of a plane, one weighted sample has a variance of P² (exp(β²) Φ(−2β)/P² − 1).
    p = math.erfc(beta / math.sqrt(2)) / 2
    error = math.sqrt((math.exp(beta**2) * math.erfc(beta * math.sqrt(2)) / 2 / p**2 - 1) / 400)
    yield near(
        case, "probability of failure, importance sampling", source, p, found["importance"]["probability"], 2 * error
    )


CASES = (lognormal_ratio, normal_difference)
