"""Strict bounds: a stress field proves the least that the factor of safety can be, and a mechanism the most."""

from msefe.analysis.declaration import Analysis, Method, StudyColumn

BOUNDS = Method(
    "bounds",
    "Strict bounds",
    "A stress field in equilibrium proves a lower bound, and a mechanism an upper bound, for associated flow. Each is "
    "checked after it is found.",
    "Sloan (1988); Makrodimopoulos and Martin (2007)",
    in_sentence="the bounds",
)

ANALYSIS = Analysis(
    "bounds",
    "analysis of the bounds",
    methods=(BOUNDS,),
    columns=tuple(map(StudyColumn, ("status", "lower", "upper"))),
    uses_blas=True,
    brackets=True,
)
