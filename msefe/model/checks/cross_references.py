"""How a model's tables refer to each other. These checks also run on a salvaged model, which may lack any value."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from msefe.errors import Problem
from msefe.model.reading.messages import unknown_name

if TYPE_CHECKING:
    from msefe.model.schema import Model


def _entries(table: Any, name: str) -> Iterator[tuple[int, Any]]:
    return enumerate(getattr(table, name, ()))


def _names(uses: list[tuple[str, Any, str]]) -> dict[str, str]:
    return {f"{key}.{name}": getattr(table, name) for key, table, name in uses if hasattr(table, name)}


def soil_uses(model: "Model") -> dict[str, str]:
    """Return each key that names a soil, with that name."""
    wall = getattr(model, "wall", None)
    uses = [(f"regions.{i}", region, "soil") for i, region in _entries(model, "regions")]
    uses += [("wall", wall, name) for name in ("fill", "retained", "foundation")]
    return _names(uses + [(f"wall.strata.{i}", stratum, "soil") for i, stratum in _entries(wall, "strata")])


def product_uses(model: "Model") -> dict[str, str]:
    """Return each key that names a reinforcement, with that name."""
    wall = getattr(model, "wall", None)
    uses = [(f"layers.{i}", layer, "reinforcement") for i, layer in _entries(model, "layers")]
    for key, tier in [("wall", wall), *((f"wall.tiers.{i}", tier) for i, tier in _entries(wall, "tiers"))]:
        uses += [(f"{key}.levels.{i}", group, "reinforcement") for i, group in _entries(tier, "levels")]
    return _names(uses)


def unknown_names(model: "Model") -> Iterator[Problem]:
    """Yield each use of a soil or a reinforcement that is not defined."""
    for kind, table, uses in (("soil", "soils", soil_uses), ("reinforcement", "reinforcement", product_uses)):
        known = getattr(model, table, None)
        for key, name in uses(model).items():
            if known is not None and name not in known:
                yield Problem(key, unknown_name(kind, name, known))


def mixed_kinds(model: "Model") -> Iterator[Problem]:
    """Yield what keeps a model from being either a wall or a free-form section."""
    if model.wall is None and not model.regions:
        yield Problem("", "give a [wall], or [[regions]] for a free-form section")
    for key in ("regions", "layers", "joints", "stages"):
        if model.wall is not None and getattr(model, key):
            hint = "; a wall's reinforcement is in [[wall.levels]]" if key == "layers" else ""
            yield Problem(key, f"belongs to a free-form section, and cannot stand beside [wall]{hint}")
