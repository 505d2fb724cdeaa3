"""The inputs that the limit analysis cannot take."""

from collections.abc import Iterator

from msefe.analysis.audit.omission import Omission
from msefe.analysis.audit.sections import of_stiffness, of_yield
from msefe.analysis.fe.ignored import of_any_collapse
from msefe.analysis.job import Job


def omissions(job: Job) -> Iterator[Omission]:
    """Yield them. ψ is taken, by Davis's factor."""
    yield from of_any_collapse(job.model)
    yield from of_stiffness(job.model)
    yield from of_yield(job.model)
