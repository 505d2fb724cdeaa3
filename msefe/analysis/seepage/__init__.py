"""Steady seepage, as an analysis. The solve is in `msefe.geometry.seepage`, since the section takes its water."""

from msefe.analysis.declaration import Analysis, Method, StudyColumn

SEEPAGE = Method(
    "seepage",
    "Seepage",
    "Steady flow by Darcy's law, on finite elements, with a free surface. Every other method takes its pore pressure. "
    "Heave is checked on prisms of soil under the ground.",
    "Darcy (1856); Terzaghi (1943)",
)

ANALYSIS = Analysis(
    "seepage",
    "seepage analysis",
    methods=(SEEPAGE,),
    columns=tuple(map(StudyColumn, ("status", "flow", "exit_gradient", "heave_factor"))),
    obstacle=lambda model: "" if model.seepage else "the seepage analysis needs a [seepage] table, with left and right",
    underlies=True,
)
