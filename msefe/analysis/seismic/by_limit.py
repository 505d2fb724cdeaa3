"""The limit analysis under kh, and its yield coefficient."""

from dataclasses import replace

from msefe.analysis.job import Job
from msefe.analysis.limit.analyse import limit_outcome
from msefe.analysis.limit.collapse import CollapseSeries, find_collapse, yield_coefficient
from msefe.analysis.outcome import Outcome, Progress, part_of
from msefe.analysis.seismic.common import falls, new_warnings, shaking, yield_status
from msefe.analysis.seismic.records import Yield
from msefe.design.seismic.rules import Earthquake


def seismic_collapse(job: Job, progress: Progress) -> CollapseSeries:
    """Return the collapse of the section under kh and kv."""
    quake, _ = job.shared(shaking)
    return find_collapse(job.section, job.model.fe, quake.kh, quake.kv, progress)


def analyse(job: Job, quake: Earthquake, progress: Progress) -> Outcome:
    """Return the factor under kh, and the kh at which it is 1."""
    model, section, static = job.model, job.section, job.outcomes["limit"].results["limit"]
    assert model.seismic
    states = job.shared(seismic_collapse, part_of(progress, 0, 0.5))
    shaken = limit_outcome(model, section, states, quake.kh, quake.kv, "seismic_limit")
    yields = []
    if falls(static):
        yields.append(Yield("limit", "unstable", None, getattr(static, "mechanism", None)))
    elif model.seismic.find_yield:
        found = yield_coefficient(section, model.fe, quake.kv_ratio, part_of(progress, 0.5, 1))
        mechanism = found.failure.name if found.failure else None
        yields.append(Yield("limit", yield_status(found.status), found.kh, mechanism, failure=found.failure))
    results = {"limit": shaken.results["seismic_limit"], "yields": yields}
    return replace(shaken, results=results, warnings=new_warnings(job, "limit", shaken.warnings), assumptions=())
