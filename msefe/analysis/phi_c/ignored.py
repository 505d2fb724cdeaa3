"""The inputs that phi-c reduction cannot take."""

from collections.abc import Iterator

from msefe.analysis.audit.omission import Concern, Omission
from msefe.analysis.fe.ignored import of_any_collapse
from msefe.analysis.job import Job
from msefe.analysis.seismic import REPEATED


def omissions(job: Job) -> Iterator[Omission]:
    """Yield them. The earthquake is warned of only where no other analysis of the run gives a factor under kh."""
    covered = any(analysis.gives_factors and analysis.name in REPEATED for analysis in job.analyses)
    reason = "phi-c has no seismic counterpart; the slices and the limit analysis give a factor under kh"
    yield Omission((), "seismic", reason, Concern.METHOD if covered else Concern.SAFETY)
    yield from of_any_collapse(job.model)
    yield Omission(("design",), "code", reason)
