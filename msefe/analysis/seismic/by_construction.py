"""The earthquake as one more stage, on the section as it was built."""

from msefe.analysis.construction.analyse import shaken
from msefe.analysis.construction.records import ConstructionResult, ShakenResult
from msefe.analysis.job import Job
from msefe.analysis.outcome import Outcome, Progress
from msefe.analysis.seismic.by_limit import seismic_collapse
from msefe.design.seismic.rules import Earthquake


def analyse(job: Job, quake: Earthquake, progress: Progress) -> Outcome:
    """Return the movements and the layers' loads that kh adds."""
    built = job.outcomes["construction"].results["construction"]
    assert isinstance(built, ConstructionResult)
    if "limit" in job.outcomes and built.status == "converged":
        # The limit analysis errs high, so under a factor of 1 there is no equilibrium for the stage to find.
        states = job.shared(seismic_collapse, progress)
        if states.status == "converged" and (fs := states.deep[-1].fs) < 1:
            return Outcome({"construction": ShakenResult("collapsed", stage_fs=fs)})
    progress(0.0, "the stage after construction")
    return shaken(job, quake.kh, quake.kv, progress)
