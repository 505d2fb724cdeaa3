"""What sizing may choose, and the model that each choice makes."""

import math
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from msefe.design.detailing import MOST_SPACING
from msefe.errors import InputError
from msefe.model.layout import SAME, Level, wall_layout
from msefe.model.schema import Model
from msefe.model.units import FT, LENGTH
from msefe.site.reinforcement.capacity import capacity

# In each system's own unit of length.
LENGTH_STEP = {"SI": 0.1, "US": 0.5}
SPACING_STEP = {"SI": 0.1, "US": 1 / 3}
LEAST_SPACING = 0.2 - SAME
# The longest layers that are tried, in wall heights.
LONGEST = 2.0
STRIPS = ("steel_strip", "polymer_strip", "two_wire")
FEWEST_STRIPS, MOST_ELEMENTS = 2, 12


class Rung(NamedTuple):
    """What one level may be made of. None for `elements` leaves its horizontal spacing as the model has it."""

    amount: float  # per length of wall: the stiffness of steel, which goes with its area; else the strength
    name: str
    elements: int | None  # across one panel


class Slot(NamedTuple):
    """A place for a level: its tier, its depth in that tier, the level that it is modelled on, and its ladder."""

    tier: int
    z: float
    source: Level
    ladder: tuple[Rung, ...]


class Choice(NamedTuple):
    """One design. `spacing` and `rungs` are places in their lists; `steps` is each tier's length, if that is varied."""

    spacing: int
    steps: tuple[int, ...]
    rungs: tuple[int, ...]

    def with_rungs(self, levels: Collection[int], change: int) -> "Choice":
        """Return the design with these levels, counted from 0, moved up or down their ladders."""
        return self._replace(rungs=tuple(rung + change * (i in levels) for i, rung in enumerate(self.rungs)))

    def with_steps(self, tiers: Collection[int], steps: int) -> "Choice":
        return self._replace(steps=tuple(steps if i in tiers else own for i, own in enumerate(self.steps)))

    def longer(self, steps: int) -> "Choice":
        return self._replace(steps=tuple(own + steps for own in self.steps))


class Choices:
    """Every design that may be made of a model by varying some of length, spacing, grade and count."""

    def __init__(self, model: Model, vary: Collection[str]) -> None:
        self.original, self.layout = model, wall_layout(model)
        self.vary = set(vary) - ({"length"} if self.layout.wall.tied else set())
        self.unit, self.step = LENGTH.size(model.units), LENGTH_STEP[model.units] * LENGTH.size(model.units)
        wall = self.layout.wall
        self._keys = [f"wall.tiers.{i}.levels" for i in range(len(wall.tiers))] or ["wall.levels"]
        written = model.to_dict()["wall"]
        self._groups = [tier["levels"] for tier in written.get("tiers", [written])]
        self._even = [i for i, groups in enumerate(self._groups) if len(groups) == 1 and "spacing" in groups[0]]
        self.spacings: list[float | None] = [*self._spacings()] if "spacing" in vary and self._even else []
        self.spacings = self.spacings or [None]
        self.slots = lru_cache(maxsize=None)(self._slots)
        self.model = lru_cache(maxsize=64)(self._model)

    @property
    def longest(self) -> int:
        """In steps. Walls back to back leave room only up to the other facing."""
        layout, wall = self.layout, self.layout.wall
        length = max(LONGEST * layout.height, 16 * FT, *(level.length for level in layout.levels))
        if wall.back_to_back is not None:
            length = min(length, wall.back_to_back - 2 * layout.back(-1, layout.height) - 2 * SAME)
        return math.floor(length / self.step + 1e-9)

    def start(self, spacing: int) -> Choice:
        """Return the longest and lightest design at a spacing."""
        steps = (self.longest,) * len(self._keys) if "length" in self.vary else ()
        return Choice(spacing, steps, (0,) * len(self.slots(spacing)))

    def length(self, choice: Choice, slot: Slot) -> float:
        return choice.steps[slot.tier] * self.step if choice.steps else slot.source.length

    def amount(self, choice: Choice) -> float:
        slots = zip(self.slots(choice.spacing), choice.rungs, strict=True)
        return sum(slot.ladder[rung].amount * self.length(choice, slot) for slot, rung in slots)

    def can_rise(self, choice: Choice, level: int) -> bool:
        return choice.rungs[level] + 1 < len(self.slots(choice.spacing)[level].ladder)

    def _spacings(self) -> Iterator[float]:
        """From the widest down: whole blocks, equal parts of a panel, or round figures."""
        facing = self.layout.facing
        if facing.type == "panel" and facing.height:
            fewest = math.ceil(facing.height / MOST_SPACING - SAME)
            yield from (facing.height / n for n in range(fewest, fewest + 3) if facing.height / n >= LEAST_SPACING)
            return
        unit, most = SPACING_STEP[self.original.units] * self.unit, MOST_SPACING
        if facing.type == "block" and facing.height:
            unit, most = facing.height, min(most, 2 * facing.thickness)
        yield from (n * unit for n in range(math.floor(most / unit + SAME), 0, -1) if n * unit >= LEAST_SPACING)

    def _slots(self, spacing: int) -> tuple[Slot, ...]:
        """Return the levels' places at a spacing, from the top down."""
        layout, even = self.layout, self.spacings[spacing]
        if even:
            changes = {f"{self._keys[i]}.0.spacing": self._written(even) for i in self._even}
            layout = wall_layout(self.original.changed(changes))
        ladders = {level.key: self._ladder(level) for level in {a.key: a for a in layout.levels}.values()}
        slots = []
        for i in reversed(range(len(layout.tiers))):
            levels = layout.tiers[i].levels
            places = [(level.z, level) for level in levels]
            if even and i in self._even and (z := self._extra_top(i, levels[0].z, even)):
                places.insert(0, (z, levels[0]))
            slots += [Slot(i, z, level, ladders[level.key]) for z, level in places]
        return tuple(slots)

    def _extra_top(self, tier: int, z: float, spacing: float) -> float | None:
        """Return the depth of one more level, where an even spacing leaves the top one too deep."""
        facing, unit, most = self.layout.facing, spacing / 2, MOST_SPACING
        if facing.type == "block" and facing.height:
            unit, most = facing.height, min(most, 1.5 * facing.thickness)
        higher = z - unit * math.ceil((z - most) / unit - SAME)
        cover = max((above.embedment for above in self.layout.tiers[tier + 1 : tier + 2]), default=0.0)
        return higher if z > most + SAME and higher > cover + 0.2 * unit else None

    def _ladder(self, level: Level) -> tuple[Rung, ...]:
        """Return what a level may be made of, from the least up. Its grades are the model's products of its type."""
        model, panel = self.original, self.layout.wall.facing.width
        products = {level.name: level.product}
        if "grade" in self.vary:
            products |= {name: other for name, other in model.reinforcement.items() if other.type == level.product.type}
        counts: Collection[int | None] = [None]
        if "count" in self.vary and level.horizontal_spacing:
            counts = range(FEWEST_STRIPS if level.product.type in STRIPS else 1, MOST_ELEMENTS + 1)
        rungs = []
        for name, product in products.items():
            for count in counts:
                spacing = panel / count if count else level.horizontal_spacing
                try:
                    carries = capacity(product, spacing, None, model.design, level.key)
                except InputError:
                    continue  # the elements would overlap, or this product is not placed as the level's is
                rungs.append(Rung(carries.strength if carries.extensible else carries.stiffness, name, count))
        return tuple(sorted(rungs, key=lambda rung: rung.amount)) or (Rung(1.0, level.name, None),)

    def _written(self, length: float) -> float:
        return float(f"{length / self.unit:.12g}")

    def _model(self, choice: Choice) -> Model:
        """Return a design's model, with one group for the levels of a tier that are alike."""
        tiers: list[list[tuple[dict[str, Any], list[float]]]] = [[] for _ in self._keys]
        for slot, rung in zip(self.slots(choice.spacing), choice.rungs, strict=True):
            _, name, count = slot.ladder[rung]
            source = self._groups[slot.tier][int(slot.source.key.rpartition(".")[2])]
            group = {key: value for key, value in source.items() if key not in ("depths", "spacing")}
            group["reinforcement"] = name
            if choice.steps:
                group["length"] = self._written(self.length(choice, slot))
            if count:
                group = {key: value for key, value in group.items() if key != "horizontal_spacing"} | {"count": count}
            alike = next((depths for other, depths in tiers[slot.tier] if other == group), None)
            if alike is None:
                tiers[slot.tier].append((group, alike := []))
            alike.append(self._written(slot.z))
        levels = [[group | {"depths": depths} for group, depths in groups] for groups in tiers]
        return self.original.changed(dict(zip(self._keys, levels, strict=True)))
