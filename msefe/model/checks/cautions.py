"""Warnings about input that is allowed, but is unusual or has no effect."""

from collections.abc import Iterator
from contextlib import suppress

from msefe.errors import InputError
from msefe.model.checks.cross_references import product_uses, soil_uses
from msefe.model.checks.magnitudes import unlikely_values
from msefe.model.reading.keys import dotted
from msefe.model.schema import Model

# What the layers' strength and bond take from [design], in every analysis.
_DESIGN_KEYS_OF_LAYERS = {"life", "transition_depth"}
_STRENGTH_KEYS = ("phi", "c", "psi", "tensile_strength")


def cautions(model: Model) -> list[str]:
    """Return a sentence for each input that looks like another unit, has no effect, or is probably not as meant."""
    written = model.to_dict()
    soils, products = set(soil_uses(written).values()), set(product_uses(written).values())
    unusual = [f"{found.key}: {found.cause}." for found in unlikely_values(model, written)]
    return [
        *unusual,
        *_unused(model, soils, products),
        *_soils(model, soils),
        *_settings(model, products),
        *_drawn(model),
    ]


def _unused(model: Model, soils: set[str], products: set[str]) -> Iterator[str]:
    for table, used in (("soils", soils), ("reinforcement", products)):
        for name in getattr(model, table):
            if name not in used:
                yield f"{dotted((table, name))} is defined, but nothing uses it."


def _soils(model: Model, used: set[str]) -> Iterator[str]:
    for name, soil in model.soils.items():
        key = dotted(("soils", name))
        if name not in used:
            continue
        # The hand checks take the strength of any soil of a wall, elastic or not.
        strengths = [strength for strength in _STRENGTH_KEYS if strength in soil.model_fields_set]
        if soil.elastic and strengths and not model.wall:
            yield f"{key} is elastic and never yields, whatever its {' and '.join(strengths)}."
        if soil.saturated_unit_weight is not None and soil.saturated_unit_weight < soil.unit_weight:
            yield f"{key}.saturated_unit_weight is less than unit_weight; it is a total weight, not a buoyant one."


def _settings(model: Model, products: set[str]) -> Iterator[str]:
    if not model.wall:
        for name in sorted(model.design.model_fields_set - (_DESIGN_KEYS_OF_LAYERS if model.layers else set())):
            yield f"design.{name} has no effect, since the hand checks need a [wall]."
    if not products:
        for name in sorted(model.slices.model_fields_set & {"force_direction", "force_application"}):
            yield f"slices.{name} has no effect, since there are no layers."
    if model.wall:
        for i, load in enumerate(model.surcharges):
            if max(load.x) <= 0:
                yield f"surcharges.{i} stands in front of the wall: x runs from the toe into the fill."


def _drawn(model: Model) -> Iterator[str]:
    if model.regions:
        from msefe.model.checks.drawing_cautions import drawing_cautions  # shapely is slow to import

        # Building the section reports an unsound drawing.
        with suppress(InputError):
            yield from drawing_cautions(model)
