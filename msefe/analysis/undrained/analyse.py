"""The undrained case: the factors of safety again, on total stress, with cu in each soil that has one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from msefe.analysis import seismic
from msefe.analysis.job import Job
from msefe.analysis.outcome import CaseOutcome, Outcome, Progress
from msefe.analysis.repeat import CaseResults, of_cases, repeat
from msefe.analysis.undrained import undrained_soils


@dataclass(frozen=True)
class Undrained:
    """The `soils` that take their undrained strength."""

    soils: tuple[str, ...]


def analyse(job: Job, progress: Progress) -> Outcome:
    """Return, under the key "undrained", what the job's analyses give on the undrained strengths."""
    case, results = run_undrained(job, progress)
    return of_cases({"undrained": results}, [case], Outcome({}, assumptions=tuple(_assumptions(job))))


def run_undrained(job: Job, progress: Progress, *after: Job) -> tuple[CaseOutcome, CaseResults]:
    """Repeat undrained each of a job's analyses that gives a factor, and the earthquake on those that it can take."""
    analyses = [analysis for analysis in job.analyses if analysis.of_stability]
    if seismic.ANALYSIS in job.analyses and any(analysis.name in seismic.REPEATED for analysis in analyses):
        analyses.append(seismic.ANALYSIS)
    undrained = Job(job.model, analyses, job.for_study, replace(job.variant, undrained=True))
    case = repeat(undrained, progress, (job, *after))
    return case, CaseResults(case.status, Undrained(tuple(undrained_soils(job.model))), case.outcome.results)


def _assumptions(job: Job) -> Iterator[str]:
    yield (
        f"The undrained case is on total stress, with φ = 0 and c = undrained_strength in "
        f"{', '.join(undrained_soils(job.model))}. That strength gains nothing from the weight of new fill. Any other "
        "soil stays drained."
    )
    if job.section.layers:
        yield (
            "In the undrained case, a layer's face on such a soil takes adhesion from its undrained strength. "
            "On any other soil the bond stays drained, on effective stress."
        )
    if "construction" in job.outcomes:
        yield "The movements and the loads of construction are drained. There is no undrained case of them."
