"""The soils and solids of a site, with their strength and stiffness. In kN, m and radians."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from msefe.model.soil import Soil
from msefe.site.columns import Floats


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
    c_gradient: float = 0.0
    undrained_gradient: float = 0.0
    top: float = math.nan  # the height of its highest point, from which both gradients count; a section sets it
    permeability: tuple[float, float] | None = None  # horizontal and vertical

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
            c_gradient=soil.c_gradient,
            undrained_gradient=soil.undrained_gradient if soil.undrained_strength or soil.phi else soil.c_gradient,
            permeability=(k, soil.vertical_permeability or k) if (k := soil.permeability) else None,
        )

    @property
    def weight_of_saturation(self) -> float:
        """What saturation adds to the unit weight."""
        return 0.0 if self.saturated_unit_weight is None else self.saturated_unit_weight - self.unit_weight

    def cohesion(self, y: ArrayLike) -> Floats:
        """Return c at each height."""
        return self.c + self._rise(self.c_gradient, y)

    def undrained_cohesion(self, y: ArrayLike) -> Floats:
        """Return cu at each height, of a soil that has one."""
        assert self.undrained_strength is not None
        return self.undrained_strength + self._rise(self.undrained_gradient, y)

    def undrained(self) -> "Material":
        """Return the soil on total stress, with φ = 0 and c = cu; or as it is, if it has no undrained strength."""
        if self.undrained_strength is None:
            return self
        c, gradient = self.undrained_strength, self.undrained_gradient
        return replace(self, phi=0.0, psi=0.0, c=c, c_gradient=gradient)

    def _rise(self, gradient: float, y: ArrayLike) -> Floats:
        if not gradient:
            return np.zeros(np.shape(y))
        assert not math.isnan(self.top), "a strength that rises with depth needs the site of a section"
        return gradient * np.maximum(self.top - np.asarray(y, float), 0)
