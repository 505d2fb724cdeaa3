"""The forces of the layers that a slip surface cuts."""

from typing import Any

import numpy as np

from msefe_solvers.slices.ground import CONNECTION, NEAR, PULLOUT, STRENGTH, Conditions, Ground, kernel


@kernel
def _bond_to(bond: np.ndarray, share: float) -> float:
    """Return the pullout resistance from a layer's left end to that share of its length."""
    at = min(max(share, 0.0), 1.0) * (len(bond) - 1)
    i = min(int(at), len(bond) - 2)
    return bond[i] + (bond[i + 1] - bond[i]) * (at - i)


@kernel
def _height_over(layer: Any, x: float, y: float) -> float:
    """Return how far a point lies above a layer's line. One that is on the line counts as just above it."""
    return (y - layer.y) * layer.cos - (x - layer.x) * layer.sin + NEAR


@kernel
def add_layer_force(s: Any, layer: Any, crossing: Any, force: float) -> None:
    """Add a layer's force to the slice whose base it crosses."""
    dx, dy = layer.x + layer.cos * crossing.s - s.x, layer.y + layer.sin * crossing.s - s.y
    s.tension += force
    s.tx += force * crossing.cos
    s.ty += force * crossing.sin
    s.tm += force * (dx * crossing.sin - dy * crossing.cos)


@kernel
def reinforce(ground: Ground, conditions: Conditions, slices: np.ndarray, crossings: np.ndarray) -> None:
    """Add the force of each layer that the mass pulls on, through its base or across the crack.

    It is the least of the layer's strength, what holds the part outside the mass, and what holds the part inside.
    A layer that the mass would push on carries nothing, and nor does one that the surface runs along.
    """
    layers, bond, n = ground.layers, ground.bond, len(slices)
    for number in range(len(layers)):
        layer, crossing = layers[number], crossings[number]
        crossing.slice = -1
        bond_before_mass, connection = 0.0, layer.left_connection
        x, y = slices[0].x - slices[0].width / 2, slices[0].y - slices[0].length * slices[0].sin / 2
        over = _height_over(layer, x, y)
        # Walk along the bases from the exit, and last up the crack, to find where the surface changes sides.
        for i in range(n + 1 if conditions.crack else n):
            s = slices[min(i, n - 1)]
            x0, y0, over0 = x, y, over
            x = s.x + s.width / 2
            y = s.y + s.length * s.sin / 2 if i < n else y + conditions.crack
            over = _height_over(layer, x, y)
            if (over < 0) == (over0 < 0):
                continue
            t = over0 / (over0 - over)
            at = (x0 + t * (x - x0) - layer.x) * layer.cos + (y0 + t * (y - y0) - layer.y) * layer.sin
            if not -NEAR < at < layer.length:
                continue
            bond_here = _bond_to(bond[number], at / layer.length)
            if over < 0:  # the layer enters the mass here, so its left end holds nothing that is inside
                bond_before_mass, connection = bond_here, 0.0
            elif layer.cos * s.cos + layer.sin * s.sin > 0:  # it leaves the mass, which pulls on it
                behind = bond[number, -1] - bond_here + layer.right_connection
                in_front = bond_here - bond_before_mass + connection
                force = min(layer.strength, behind, in_front)
                crossing.s, crossing.available, crossing.slice = at, force, min(i, n - 1)
                crossing.limit = STRENGTH if force == layer.strength else PULLOUT if force == behind else CONNECTION
                along_base = conditions.tangent and i < n
                crossing.cos, crossing.sin = (s.cos, s.sin) if along_base else (layer.cos, layer.sin)
                add_layer_force(s, layer, crossing, force)
