"""The force that each layer needs along its length: the top-down procedure of FHWA-HIF-17-004, on Bishop's circles.

Circles leave the face at ever lower levels. A circle's *deficit* is the moment that it lacks without layers. The layers
that it cuts share that in given proportions, except that a layer gives as much as it is already known to need, and
never more than its pullout resistance behind.

A circle that leaves just above a layer has no help from it, so the layers above must hold all the soil down to there.
A facing spans between its layers, and hands the lower half of that span to the one at the exit. So what the layers
above cannot anchor is passed to that one's connection, provided that they can anchor the circles from mid-span.
"""

from dataclasses import dataclass

import numpy as np

from msefe_solvers.slices.ground import TRIAL, Conditions, Ground, kernel
from msefe_solvers.slices.layers import add_layer_force, reinforce
from msefe_solvers.slices.methods import balance
from msefe_solvers.slices.trials import CIRCLE, Batch, Buffers, slice_shape

# These find a circle's shared force to 1e-12 of its first bracket.
BISECTIONS = 40


@kernel
def _deficits(
    ground: Ground,
    conditions: Conditions,
    k: float,
    nodes: np.ndarray,
    families: np.ndarray,
    centres: np.ndarray,
    buffers: Buffers,
    trials: np.ndarray,
    deficit: np.ndarray,
    arm: np.ndarray,
    at: np.ndarray,
) -> None:
    """Set each circle's deficit at k = 1/F; and for each layer, the moment of a unit force and where that acts."""
    for i in range(len(nodes)):
        count = slice_shape(ground, conditions, CIRCLE, nodes[i], families[i], buffers, trials[i])
        if not count:
            continue
        slices = buffers.slices[:count]
        x, y = centres[i, 0], centres[i, 1]
        deficit[i] = -balance(slices, k, 0.0, True, x, y)[1]
        reinforce(ground, conditions, slices, 0, buffers.crossings)
        for j in range(len(ground.layers)):
            crossing = buffers.crossings[j]
            if crossing.slice >= 0:
                crossed = slices[crossing.slice : crossing.slice + 1]
                before = balance(crossed, k, 0.0, True, x, y)[1]
                add_layer_force(crossed[0], ground.layers[j], crossing, 1.0)
                arm[i, j], at[i, j] = balance(crossed, k, 0.0, True, x, y)[1] - before, crossing.s


@dataclass
class RequiredForces:
    """The forces that the layers are so far known to need. Stations run evenly from the face to a layer's end."""

    lengths: np.ndarray  # (layers,)
    shares: np.ndarray  # (layers,) the proportions in which they share a deficit
    bond: np.ndarray  # (layers, stations) pullout resistance from the face, already divided by the factor of safety
    force: np.ndarray  # (layers, stations)
    connection: np.ndarray  # (layers,)
    short: np.ndarray  # (layers,) whether it is cut by a circle that could not be anchored

    @classmethod
    def zero(cls, lengths: np.ndarray, shares: np.ndarray, bond: np.ndarray) -> "RequiredForces":
        """Return the state before any circle is tried."""
        return cls(lengths, shares, bond, np.zeros_like(bond), np.zeros_like(lengths), np.zeros(len(lengths), bool))

    def raise_for(
        self, ground: Ground, conditions: Conditions, fs: float, circles: Batch, at_exit: int | None = None
    ) -> bool:
        """Raise the forces until each of these circles has the factor `fs`. They leave just above the layer `at_exit`.

        Return whether that layer had to help. The ground's first layers are those of this wall. Any after them, of a
        wall behind it, take no part.
        """
        deficit, arm, at, exit_arm = self._demands(ground, conditions, fs, circles)
        if not len(deficit):
            return False
        self._share(deficit, arm, at)
        lacking, help_at_most = self._lacking(deficit, arm, at) / exit_arm, 0.0
        if helps := at_exit is not None and lacking.max() > 0:
            help_at_most = self.bond[at_exit, -1] - self.bond[at_exit, 1]
            passed = min(lacking.max(), help_at_most)
            self.connection[at_exit] = max(self.connection[at_exit], passed)
            self.force[at_exit, 1] = max(self.force[at_exit, 1], passed)
        self.short |= arm[lacking > help_at_most].any(axis=0)
        return bool(helps)

    def check_anchorage(self, ground: Ground, conditions: Conditions, fs: float, circles: Batch) -> None:
        """Mark the layers of each of these circles that they cannot anchor. No force is raised."""
        deficit, arm, at, _ = self._demands(ground, conditions, fs, circles)
        self.short |= arm[self._lacking(deficit, arm, at) > 0].any(axis=0)

    def _demands(self, ground: Ground, conditions: Conditions, fs: float, circles: Batch) -> tuple[np.ndarray, ...]:
        """Return, of the circles that need layers: the deficit, each layer's arm and place, and the exit's arm."""
        count, layers = len(circles.nodes), len(self.lengths)
        deficit, (arm, at) = np.zeros(count), np.zeros((2, count, len(ground.layers)))
        buffers, trials = Buffers.sized(ground, conditions, circles.nodes.shape[1]), np.zeros(count, TRIAL)
        nodes, families, centres = circles.nodes, circles.families, circles.centres
        _deficits(ground, conditions, 1 / fs, nodes, families, centres, buffers, trials, deficit, arm, at)
        needy = (deficit > 0) & (arm[:, :layers] > 0).any(axis=1)
        return deficit[needy], arm[needy, :layers].clip(0), at[needy, :layers], centres[needy, 1] - nodes[needy, 0, 1]

    def _lacking(self, deficit: np.ndarray, arm: np.ndarray, at: np.ndarray) -> np.ndarray:
        """Return the moment that each circle still lacks when its layers give all their pullout resistance."""
        return np.asarray(deficit - (arm * (self.bond[:, -1] - self._bond_in_front(at))).sum(axis=1))

    def _bond_in_front(self, at: np.ndarray) -> np.ndarray:
        """Return the pullout resistance from the face to these places, (circles, layers)."""
        stations = np.linspace(0, 1, self.bond.shape[1])
        shares = (at / self.lengths).T
        found = [np.interp(share, stations, bond) for share, bond in zip(shares, self.bond, strict=True)]
        return np.reshape(found, shares.shape).T

    def _share(self, deficit: np.ndarray, arm: np.ndarray, at: np.ndarray) -> None:
        """Find each circle's t at which Σ arm × min(max(t × share, known), pullout) meets its deficit."""
        layer = np.broadcast_to(np.arange(arm.shape[1]), arm.shape)
        place = at / self.lengths * (self.force.shape[1] - 1)
        station = np.rint(place).astype(int).clip(1)  # the first is the connection's
        known, pullout = self.force.max(axis=1), self.bond[:, -1] - self.bond[layer, station]

        low, high = np.zeros_like(deficit), deficit / np.where(arm > 0, arm * self.shares, np.inf).min(axis=1)
        for _ in range(BISECTIONS):
            t = (low + high) / 2
            enough = (arm * np.clip(t[:, None] * self.shares, known, pullout)).sum(axis=1) >= deficit
            low, high = np.where(enough, low, t), np.where(enough, t, high)
        force = np.where(arm > 0, np.clip(high[:, None] * self.shares, known, pullout), 0.0)

        # Where the known forces alone are more than enough, the circle uses only a share of them.
        used = force * (deficit / np.maximum((arm * force).sum(axis=1), deficit))[:, None]
        np.maximum.at(self.force, (layer, station), used)
        # The connection takes what the bond in front of a circle cannot.
        self.connection = np.maximum(self.connection, (used - self._bond_in_front(at)).max(axis=0))
