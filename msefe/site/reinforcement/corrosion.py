"""Zinc and steel lost over the years (FHWA-NHI-10-024, section 3.5.2; AASHTO Art. 11.10.6.4.2a)."""

import math

from msefe.model.reinforcement import Steel

GALVANIZED_RATE, BARE_RATE = 12e-6, 28e-6  # m a year, from each side
TEMPORARY_LIFE = 3.0  # years: the longest life of a temporary wall


def steel_rate(steel: Steel) -> float:
    """Return the steel that is lost from each side in a year, once any zinc is gone."""
    if steel.corrosion.steel is not None:
        return steel.corrosion.steel
    return GALVANIZED_RATE if steel.zinc else BARE_RATE


def zinc_life(steel: Steel) -> float:
    """Return the years until the zinc is gone, unrounded: 86 µm lasts 2 + (86 − 2 × 15)/4 = 16."""
    first, later = steel.corrosion.zinc_first, steel.corrosion.zinc_later
    return steel.zinc / first if steel.zinc <= 2 * first else 2 + (steel.zinc - 2 * first) / later


def section_loss(steel: Steel, years: float) -> float:
    """Return what a thickness or a diameter has lost, from both sides together."""
    return 2 * steel_rate(steel) * max(0.0, years - zinc_life(steel))


def edge_loss(steel: Steel, years: float) -> float:
    """Return what a strip's width has lost, where its two edges never had zinc (Tabak 2021)."""
    return 2 * steel_rate(steel) * years if steel.corrosion.edges else 0.0


def wire_area(diameter: float, loss: float = 0.0) -> float:
    """Return the area of a wire whose diameter has lost `loss`."""
    return math.pi / 4 * max(0.0, diameter - loss) ** 2
