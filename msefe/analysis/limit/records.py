"""What the limit analysis reports, under the key `limit`.

Its frames, with the cell field "plastic_shear", have the analysis "limit" and, with a `local_fs`, "limit_local".
"""

from dataclasses import dataclass

from msefe.model.units import Length, LineForce, Point

# Each name of a mechanism, with what it means.
MECHANISMS = {
    "facing": "the facing units topple, slide or leave the layers, and take little soil with them",
    "internal": "the soil shears inside the reinforced zone, and the layers rupture or pull out",
    "compound": "the soil shears partly through the reinforced zone and partly behind or under it",
    "sliding": "the reinforced zone slides on its base",
    "bearing": "the ground gives way under the wall, its toe or a load",
    "global": "the soil shears clear of any reinforcement",
    "surface_ravelling": "a thin skin of soil runs down the slope",
}


@dataclass(frozen=True)
class LayerFailure:
    """A layer that gives way in a mechanism. `force` is the largest in it, at the reduced strength."""

    level: int
    mode: str  # "rupture", "pullout" or "connection"
    force: LineForce
    at: Point


@dataclass(frozen=True)
class Mechanism:
    """A way of collapsing. `name` is a key of `MECHANISMS`."""

    name: str
    depth: Length  # that its shearing reaches, from the nearest ground surface or face
    at: Point  # the centre of the moving mass
    layers: tuple[LayerFailure, ...] = ()
    boundaries: tuple[str, ...] = ()  # of the model, that it reaches: "side", "base"


@dataclass(frozen=True)
class MeshFactor:
    """The associated factor on one of the meshes, from coarse to fine."""

    elements: int
    fs: float


@dataclass(frozen=True)
class LimitResult:
    """`fs` is the factor of the deep mechanism, for associated flow. `local_fs` is a lower, shallow one.

    status : "converged"; "no_mechanism" where nothing can bring the section down, "no_equilibrium" where no strength
        holds it up, and "only_local" where no mechanism reaches `min_depth`, which are findings; or "iteration_limit",
        "breakdown" or "mesh_failed", which are not
    """

    status: str
    fs: float | None
    fs_davis: float | None = None  # for the soils' own ψ, by Davis B
    error: float | None = None  # by how much `fs` may still lie above the factor of an endlessly fine mesh
    mechanism: str | None = None  # `failure.name`
    failure: Mechanism | None = None
    local_fs: float | None = None
    local_mechanism: str | None = None
    local_failure: Mechanism | None = None
    min_depth: Length = 0.0
    elements: int = 0
    factorisations: int = 0
    meshes: tuple[MeshFactor, ...] = ()


@dataclass(frozen=True)
class YieldCoefficient:
    """The kh at which the deep factor is 1. `status` is as above, or "unstable" where it is under 1 without shaking."""

    status: str
    kh: float | None
    failure: Mechanism | None = None
    elements: int = 0
