"""The inputs that the bounds cannot take."""

from collections.abc import Iterator

from msefe.analysis.audit.earthquake import without_yield
from msefe.analysis.audit.omission import Omission
from msefe.analysis.audit.sections import of_stiffness
from msefe.analysis.fe.ignored import of_any_collapse
from msefe.analysis.job import Job


def omissions(job: Job) -> Iterator[Omission]:
    """Yield them."""
    yield from of_any_collapse(job.model)
    yield from of_stiffness(job.model)
    yield from without_yield(job.model, "the analysis of the bounds")
    for name in job.model.soils:
        yield Omission(("soils", name), "psi", "the bounds hold for associated flow, with ψ = φ")
