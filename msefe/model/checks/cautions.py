"""Warnings about input that is allowed, but is unusual or has no effect."""

from collections.abc import Iterator
from contextlib import suppress

from msefe.errors import InputError
from msefe.model.checks.cross_references import product_uses, soil_uses
from msefe.model.checks.magnitudes import doubts
from msefe.model.reading.keys import dotted
from msefe.model.schema import Model

# What the layers' strength and bond take from [design], in every analysis.
_DESIGN_KEYS_OF_LAYERS = {"life", "transition_depth"}
_STRENGTH_KEYS = ("phi", "c", "psi", "tensile_strength")


def cautions(model: Model) -> list[str]:
    """Return a sentence for each input that looks like another unit, has no effect, or is probably not as meant."""
    unusual = [f"{doubt.key}: {doubt.cause}." for doubt in doubts(model, model._written)]
    return [*unusual, *_unused(model), *_soils(model), *_settings(model), *_drawn(model)]


def _unused(model: Model) -> Iterator[str]:
    for table, used in (("soils", soil_uses(model)), ("reinforcement", product_uses(model))):
        for name in getattr(model, table):
            if name not in used.values():
                yield f"{dotted((table, name))} is defined, but nothing uses it."


def _soils(model: Model) -> Iterator[str]:
    uses = soil_uses(model)
    wall = model.wall
    # An upper tier is founded on the fill of the one below.
    founding = {wall.foundation, *([wall.fill] if wall.tiers else [])} if wall else set()
    for name, soil in model.soils.items():
        key = dotted(("soils", name))
        if name not in uses.values():
            continue
        if soil.undrained_strength is not None and name not in founding:
            yield f"{key}.undrained_strength has no effect: only the hand checks of a wall's foundation use it."
        # The hand checks take the strength of any soil of a wall, elastic or not.
        if soil.elastic and not model.wall and (idle := [k for k in _STRENGTH_KEYS if k in soil.model_fields_set]):
            yield f"{key} is elastic and never yields, whatever its {' and '.join(idle)}."
        if soil.saturated_unit_weight is not None and soil.saturated_unit_weight < soil.unit_weight:
            yield f"{key}.saturated_unit_weight is less than unit_weight; it is a total weight, not a buoyant one."


def _settings(model: Model) -> Iterator[str]:
    if not model.wall:
        for name in sorted(model.design.model_fields_set - (_DESIGN_KEYS_OF_LAYERS if model.layers else set())):
            yield f"design.{name} has no effect, since the hand checks need a [wall]."
    if not product_uses(model):
        for name in sorted(model.slices.model_fields_set & {"force_direction", "force_application"}):
            yield f"slices.{name} has no effect, since there are no layers."
    if model.wall:
        for i, load in enumerate(model.surcharges):
            if max(load.x) <= 0:
                yield f"surcharges.{i} stands in front of the wall: x runs from the toe into the fill."


def _drawn(model: Model) -> Iterator[str]:
    if model.regions:
        from msefe.model.checks.drawing_cautions import drawing_cautions

        # Building the section reports an unsound drawing.
        with suppress(InputError):
            yield from drawing_cautions(model)
