"""The undrained case: the factors of safety again, on total stress, with cu in each soil that has one."""

from typing import TYPE_CHECKING

from msefe.analysis.declaration import Analysis

if TYPE_CHECKING:
    from msefe.model.schema import Model


def undrained_soils(model: "Model") -> list[str]:
    """Return the soils in the section that are given an undrained strength, and that can yield."""
    from msefe.model.checks.cross_references import soil_uses  # `msefe --help` does without the model

    given = [name for name, soil in model.soils.items() if soil.undrained_strength and not soil.elastic]
    used = set(soil_uses(model.to_dict()).values()) if given else set()
    return [name for name in given if name in used]


ANALYSIS = Analysis(
    "undrained",
    "undrained case",
    follows=lambda model, chosen: any(analysis.of_stability for analysis in chosen) and bool(undrained_soils(model)),
)
