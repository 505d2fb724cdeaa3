"""The limit analysis: the factor of safety from the collapse state itself, on meshes adapted to the mechanism."""

from msefe.analysis.declaration import Analysis, Method, StudyColumn

LIMIT = Method(
    "limit",
    "Limit analysis",
    "The state of collapse, solved directly as a cone programme with associated flow. A second factor allows for "
    "the soils' own dilation by reducing their strength (Davis B).",
    "Davis (1968); Tschuchnigg, Schweiger and Sloan (2015)",
    in_sentence="the limit analysis",
    rank=10,
)
DAVIS = Method("limit_davis", "Limit analysis, Davis B", rank=80, for_reference=True)

ANALYSIS = Analysis(
    "limit",
    "limit analysis",
    methods=(LIMIT, DAVIS),
    columns=tuple(map(StudyColumn, ("status", "fs", "fs_davis", "error", "mechanism", "local_fs", "local_mechanism"))),
    uses_blas=True,
)
