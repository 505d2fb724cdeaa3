"""Links and contacts: their forces after a further displacement, and their tangents.

The state of each is its elastic trial force. It differs from the force itself by the slack of a link that takes no
compression, or by the gap of an open contact, and so remembers them.
"""

import numpy as np

from msefe_solvers.structure import Contacts, Floats, Links


def update_links(links: Links, strength: Floats, before: Floats, du: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the links' new state, their forces, and their tangents as a share of the elastic ones."""
    trial = before + links.stiffness * np.einsum("ij,ij->i", links.B, du[links.dofs])
    state = np.clip(trial, np.where(links.tension_only, -np.inf, -strength), strength)
    force = np.where(links.tension_only, np.maximum(state, 0), state)
    return state, force, ((force == trial) & (strength > 0)).astype(float)


def update_contacts(
    contacts: Contacts, B: Floats, strength: Floats, before: Floats, du: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the contacts' new state and their forces [N, S], (j, 2), and the tangents, (j, 2, 2).

    strength : (3, j) c, tanφ and tanψ
    """
    c, mu, dilation = strength
    kn, ks = contacts.kn, contacts.ks
    opening, slip = np.einsum("jab,jb->aj", B, du[contacts.dofs])
    N, S = before[:, 0] + kn * opening, before[:, 1] + ks * slip
    sign, stiffness = np.sign(S), ks + kn * mu * dilation
    # The slip that returns the forces to Coulomb's line; or, if they would then be tensile, to the line's end.
    plastic = np.maximum(np.abs(S) + mu * N - c, 0) / stiffness
    is_open = kn * dilation * plastic < N
    plastic = np.where(is_open, np.maximum(np.abs(S) - c, 0) / ks, plastic)
    state = np.column_stack([N - kn * dilation * plastic, S - ks * sign * plastic])
    force = np.column_stack([np.where(contacts.closed, state[:, 0], np.minimum(state[:, 0], 0)), state[:, 1]])

    sliding = (plastic > 0) & ~is_open
    flow, normal = np.column_stack([kn * dilation, ks * sign]), np.column_stack([kn * mu, ks * sign])
    D = -(sliding / stiffness)[:, None, None] * flow[:, :, None] * normal[:, None, :]
    D[:, 0, 0] += kn * (~is_open | contacts.closed)
    D[:, 1, 1] += ks * ~(is_open & (plastic > 0))
    return state, force, D
