"""Which regions of a free-form section stand at each stage."""

from collections.abc import Iterator
from typing import NamedTuple

from msefe.errors import Problem
from msefe.model import size_limits as limits
from msefe.model.reading.messages import unknown_name
from msefe.model.tables import ModelTables


class StageRegions(NamedTuple):
    """The regions, by their place in the model, that a stage digs out, leaves as they are, and places."""

    dug: list[int]
    kept: list[int]
    placed: list[int]

    @property
    def standing(self) -> list[int]:
        """The regions that are there at the end of the stage."""
        return sorted(self.kept + self.placed)


def regions_by_stage(model: ModelTables) -> list[StageRegions]:
    """Return the regions of the original ground, and then those of each stage."""
    names = [region.name for region in model.regions]
    placed_later = {name for stage in model.stages for name in stage.place}
    found = [StageRegions(dug=[], kept=[i for i, name in enumerate(names) if name not in placed_later], placed=[])]
    for stage in model.stages:
        before = found[-1].standing
        dug = [i for i in before if names[i] in stage.remove]
        kept = [i for i in before if names[i] not in stage.remove]
        placed = [i for i, name in enumerate(names) if name in stage.place and i not in kept]
        found.append(StageRegions(dug, kept, placed))
    return found


def stage_problems(model: ModelTables) -> Iterator[Problem]:
    """Yield what is wrong with the order of the stages, or with the names in them."""
    if not model.stages or not model.regions:
        return
    regions = sorted({region.name for region in model.regions if region.name is not None})
    others = {part.name for parts in (model.layers, model.joints, model.surcharges) for part in parts}
    anything = sorted({*regions, *(name for name in others if name is not None)})
    original, *later = regions_by_stage(model)
    if not original.kept:
        yield Problem("stages", "every region is placed by a stage, so there is no ground to start from")
    placed: set[str] = set()
    for i, (stage, indices) in enumerate(zip(model.stages, later, strict=True)):
        for name in stage.remove[: limits.PROBLEMS_LISTED]:
            if name not in regions:
                yield Problem(f"stages.{i}.remove", unknown_name("region", name, regions))
            elif name not in {model.regions[j].name for j in indices.dug}:
                yield Problem(f"stages.{i}.remove", f"the region {name!r} is not there at that stage")
        for name in stage.place[: limits.PROBLEMS_LISTED]:
            if name not in anything:
                yield Problem(f"stages.{i}.place", unknown_name("region, layer, joint or surcharge", name, anything))
            elif name in placed:
                yield Problem(f"stages.{i}.place", f"{name!r} is already placed")
        placed |= set(stage.place)
        places_no_region = set(stage.place) <= set(anything) - set(regions)
        if stage.compaction and places_no_region:
            yield Problem(f"stages.{i}.compaction", "the stage places no region to compact")
        if stage.lifts > 1 and not stage.remove and places_no_region:
            yield Problem(f"stages.{i}.lifts", "the stage places or removes no region")
    if sum(stage.lifts for stage in model.stages) > limits.LIFTS:
        yield Problem("stages", f"has more than the limit of {limits.LIFTS} lifts in all")
