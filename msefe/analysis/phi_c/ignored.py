"""The inputs that phi-c reduction cannot take."""

from collections.abc import Iterator

from msefe.analysis.audit.earthquake import without_yield
from msefe.analysis.audit.omission import Omission
from msefe.analysis.fe.ignored import of_any_collapse
from msefe.analysis.job import Job


def omissions(job: Job) -> Iterator[Omission]:
    """Yield them."""
    yield from of_any_collapse(job.model)
    yield from without_yield(job.model, "phi-c reduction")
