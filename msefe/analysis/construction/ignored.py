"""The inputs that the construction analysis cannot take."""

from collections.abc import Iterator

from msefe.analysis.audit.earthquake import without_yield
from msefe.analysis.audit.omission import Concern, Omission
from msefe.analysis.audit.sections import of_any_section
from msefe.analysis.fe.ignored import of_any_mesh
from msefe.analysis.job import Job
from msefe.analysis.water_cases import is_repeated
from msefe.model.checks.water import has_own_water

_NO_FACTOR = "the construction analysis seeks no factor of safety"


def omissions(job: Job) -> Iterator[Omission]:
    """Yield them."""
    model = job.model
    yield from of_any_section(model)
    yield from of_any_mesh(model)
    yield Omission((), "min_depth", _NO_FACTOR)
    yield Omission(("wall",), "abutment", _NO_FACTOR)
    yield Omission(("design",), "global_factor", _NO_FACTOR)
    yield Omission(("fe",), "adapt", _NO_FACTOR)
    yield Omission(("seismic",), "global_factor", _NO_FACTOR)
    yield from without_yield(model, "the construction analysis")
    yield from _of_water_cases(job)
    for name, soil in model.soils.items():
        table = ("soils", name)
        reason = "every stage is drained, and the movements are those of the long term"
        yield Omission(table, "undrained_strength undrained_gradient", reason, Concern.SAFETY)
        if soil.k0 and not soil.stiffness_exponent and not _starts_at_rest(job, name):
            reason = "only original ground that is level starts at rest; other soil finds its stresses from its weight"
            yield Omission(table, "k0", reason, Concern.MODEL)


def _of_water_cases(job: Job) -> Iterator[Omission]:
    """They are warned of only where no other analysis of the run checks them."""
    model, reason = job.model, "the works are built in the model's own water"
    yield Omission((), "water_cases", reason, Concern.METHOD if any(map(is_repeated, job.analyses)) else Concern.SAFETY)
    if not has_own_water(model):
        yield Omission((), "water", reason)
        yield from (Omission(("soils", name), "saturated_unit_weight dry", reason) for name in model.soils)


def _starts_at_rest(job: Job, soil: str) -> bool:
    """Return whether some of a soil lies in original ground that is level, as a wall's always is."""
    if wall := job.model.wall:
        under = soil in (wall.foundation, *(stratum.soil for stratum in wall.strata))
        return under or (soil == wall.retained and wall.embedment > 0)
    original = job.section.at(job.section.stages[0])
    return original.is_level and any(original.materials[region.material].name == soil for region in original.regions)
