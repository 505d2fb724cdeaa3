"""Random inputs as a map from independent standard normal variables u: the Nataf model.

z = L u is correlated and normal, and each input is x = F⁻¹(Φ(z)). See Liu and Der Kiureghian (1986),
doi:10.1016/0266-8920(86)90033-0.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from msefe.errors import refuse
from msefe.model.reading.messages import unknown_name


@dataclass(frozen=True)
class Marginal:
    """One input's distribution, by its own mean and standard deviation."""

    distribution: str
    mean: float
    sd: float

    def at(self, z: np.ndarray) -> np.ndarray:
        """Return the values whose cumulative probabilities are Φ(z)."""
        if self.distribution == "lognormal":
            zeta = math.sqrt(math.log1p((self.sd / self.mean) ** 2))
            return self.mean * np.exp(zeta * z - zeta**2 / 2)
        if self.distribution == "uniform":
            return self.mean + self.sd * math.sqrt(12) * (ndtr(z) - 0.5)
        return self.mean + self.sd * z


# A correlation within this of its limit is refused, since the matrix is then singular to rounding.
SINGULAR = 1e-9
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(48)


def correlation_of(a: Marginal, b: Marginal, rho_z: float) -> float:
    """Return the inputs' correlation when their normal images have `rho_z`, by Gauss-Hermite quadrature."""
    z_a = _NODES[:, None]
    z_b = rho_z * z_a + math.sqrt(1 - rho_z**2) * _NODES
    product = (a.at(z_a) - a.mean) * (b.at(z_b) - b.mean)
    return float(_WEIGHTS @ product @ _WEIGHTS) / (2 * math.pi * a.sd * b.sd)


@lru_cache(maxsize=1024)
def normal_correlation(a: Marginal, b: Marginal, rho: float) -> float:
    """Return the correlation of the normal images that gives the inputs `rho`. Raises ValueError if none does."""
    least, most = correlation_of(a, b, -1), correlation_of(a, b, 1)
    if not least + SINGULAR < rho < most - SINGULAR:
        raise ValueError(
            f"{rho:g} is impossible: for these inputs it must lie strictly between {least:.3g} and {most:.3g}"
        )
    return brentq(lambda rho_z: correlation_of(a, b, rho_z) - rho, -1, 1, xtol=1e-13)


class NatafModel:
    """The joint distribution of the random inputs. Raises `InputError`.

    `correlations` holds (key, key, Pearson's coefficient of the inputs themselves).
    """

    def __init__(self, marginals: Mapping[str, Marginal], correlations: Iterable[tuple[str, str, float]] = ()) -> None:
        self.marginals = dict(marginals)
        self.keys = list(marginals)
        matrix, given = np.eye(len(self.keys)), set()
        for n, (a, b, rho) in enumerate(correlations):
            where = f"reliability.correlations.{n}"
            for key in (a, b):
                if key not in marginals:
                    raise refuse(where, unknown_name("random input", key, self.keys))
            if a == b or frozenset((a, b)) in given:
                raise refuse(where, "each pair of different inputs takes one correlation")
            given.add(frozenset((a, b)))
            i, j = self.keys.index(a), self.keys.index(b)
            try:
                matrix[i, j] = matrix[j, i] = normal_correlation(marginals[a], marginals[b], rho)
            except ValueError as error:
                raise refuse(where, str(error)) from None
        if np.linalg.eigvalsh(matrix)[0] < SINGULAR:
            raise refuse("reliability.correlations", "are impossible together: their matrix is not positive definite")
        self.L = np.linalg.cholesky(matrix)

    def values(self, u: np.ndarray) -> dict[str, float]:
        """Return the inputs at u, shape (inputs,). Ten figures keep rounding from making a saved case a new one."""
        pairs = zip(self.marginals.items(), self.L @ u, strict=True)
        return {key: float(f"{marginal.at(z):.10g}") for (key, marginal), z in pairs}

    def importance(self, alpha: np.ndarray) -> np.ndarray:
        """Return FORM's unit normal along the inputs' own axes, z, so that their order does not matter."""
        gamma = np.linalg.solve(self.L.T, alpha)
        return gamma / np.linalg.norm(gamma)
