"""Phi-c reduction under kh."""

from dataclasses import replace

from msefe.analysis.job import Job
from msefe.analysis.outcome import Outcome, Progress, part_of
from msefe.analysis.phi_c.analyse import phi_c_outcome
from msefe.analysis.seismic.by_limit import seismic_collapse
from msefe.analysis.seismic.common import new_warnings
from msefe.design.seismic.rules import Earthquake


def analyse(job: Job, quake: Earthquake, progress: Progress) -> Outcome:
    """Return the factor of the finished section with its inertia, on the mesh of the limit analysis under kh."""
    states = job.shared(seismic_collapse, part_of(progress, 0, 0.3))
    shaken = phi_c_outcome(job, states, part_of(progress, 0.3, 1), "seismic_phi_c")
    results = {"phi_c": shaken.results["seismic_phi_c"]}
    return replace(shaken, results=results, warnings=new_warnings(job, "phi_c", shaken.warnings), assumptions=())
