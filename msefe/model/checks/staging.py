"""Which regions of a free-form section stand at each stage."""

from collections.abc import Iterator
from typing import NamedTuple

from msefe.errors import Problem
from msefe.model import size_limits as limits
from msefe.model.reading.messages import unknown_name
from msefe.model.tables import ModelTables


class Step(NamedTuple):
    """The regions, by their place in the model, that a stage digs out, leaves as they are, and places."""

    dug: list[int]
    kept: list[int]
    placed: list[int]

    @property
    def standing(self) -> list[int]:
        return sorted(self.kept + self.placed)


def steps(model: ModelTables) -> list[Step]:
    """Return the original ground, and then a step for each stage."""
    names = [region.name for region in model.regions]
    later = {name for stage in model.stages for name in stage.place}
    found = [Step([], [i for i, name in enumerate(names) if name not in later], [])]
    for stage in model.stages:
        before = found[-1].standing
        dug, kept = [i for i in before if names[i] in stage.remove], [i for i in before if names[i] not in stage.remove]
        found.append(Step(dug, kept, [i for i, name in enumerate(names) if name in stage.place and i not in kept]))
    return found


def stage_problems(model: ModelTables) -> Iterator[Problem]:
    """Yield what is wrong with the order of the stages, or with the names in them."""
    if not model.stages or not model.regions:
        return
    regions = sorted({region.name for region in model.regions if region.name is not None})
    others = {part.name for parts in (model.layers, model.joints, model.surcharges) for part in parts}
    anything = sorted({*regions, *(name for name in others if name is not None)})
    original, *later = steps(model)
    if not original.kept:
        yield Problem("stages", "every region is placed by a stage, so there is no ground to start from")
    placed: set[str] = set()
    for i, (stage, step) in enumerate(zip(model.stages, later, strict=True)):
        for name in stage.remove[: limits.PROBLEMS_LISTED]:
            if name not in regions:
                yield Problem(f"stages.{i}.remove", unknown_name("region", name, regions))
            elif name not in {model.regions[j].name for j in step.dug}:
                yield Problem(f"stages.{i}.remove", f"the region {name!r} is not there at that stage")
        for name in stage.place[: limits.PROBLEMS_LISTED]:
            if name not in anything:
                yield Problem(f"stages.{i}.place", unknown_name("region, layer, joint or surcharge", name, anything))
            elif name in placed:
                yield Problem(f"stages.{i}.place", f"{name!r} is already placed")
        placed |= set(stage.place)
        if stage.compaction and set(stage.place) <= set(anything) - set(regions):
            yield Problem(f"stages.{i}.compaction", "the stage places no region to compact")
        if stage.lifts > 1 and not stage.remove and set(stage.place) <= set(anything) - set(regions):
            yield Problem(f"stages.{i}.lifts", "the stage places or removes no region")
    if sum(stage.lifts for stage in model.stages) > limits.LIFTS:
        yield Problem("stages", f"has more than the limit of {limits.LIFTS} lifts in all")
