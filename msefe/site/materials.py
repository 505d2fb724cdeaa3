"""The soils and solids of a site, with their strength and stiffness. In kN, m and radians."""

import math
from dataclasses import dataclass

from msefe.model.soil import Soil


@dataclass(frozen=True)
class Material:
    """A soil with its defaults filled in. An `elastic` one never yields, and no slip surface may cut it."""

    name: str
    unit_weight: float
    E: float
    nu: float
    phi: float = 0.0
    c: float = 0.0
    psi: float = 0.0
    tension: float = math.inf
    stiffness_exponent: float = 0.0
    k0: float = 0.5
    ru: float = 0.0
    uniformity: float = 4.0
    elastic: bool = False
    saturated_unit_weight: float | None = None  # where it is given
    undrained_strength: float | None = None  # cu; a soil with no friction has its cohesion

    @classmethod
    def of(cls, name: str, soil: Soil) -> "Material":
        """Return the material of one table under [soils]."""
        undrained_strength = soil.undrained_strength or (soil.c if soil.phi == 0 else None)
        return cls(
            name=name,
            unit_weight=soil.unit_weight,
            E=soil.E,
            nu=soil.nu,
            phi=soil.phi,
            c=soil.c,
            psi=soil.dilation,
            tension=math.inf if soil.tensile_strength is None else soil.tensile_strength,
            stiffness_exponent=soil.stiffness_exponent,
            k0=soil.at_rest,
            ru=soil.ru,
            uniformity=soil.uniformity,
            elastic=soil.elastic,
            saturated_unit_weight=soil.saturated_unit_weight,
            undrained_strength=None if soil.elastic else undrained_strength,
        )
