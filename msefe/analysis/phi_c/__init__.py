"""Phi-c reduction: the strength of the finished section is divided by a growing factor until it collapses."""

from msefe.analysis.declaration import Analysis, Method, StudyColumn

PHI_C = Method(
    "phi_c",
    "Phi-c reduction",
    "The strengths are divided by a growing multiplier, ΣMsf, and the path of equilibrium is followed to collapse.",
    "Brinkgreve and Bakker (1991); Griffiths and Lane (1999)",
    in_sentence="phi-c reduction",
    rank=20,
)

ANALYSIS = Analysis(
    "phi_c",
    "phi-c reduction",
    methods=(PHI_C,),
    columns=tuple(map(StudyColumn, ("status", "fs", "mechanism", "local_fs"))),
    uses_blas=True,
)
