"""Construction in stages, by finite elements: movements, and the loads in the layers and the facing."""

from msefe.analysis.declaration import Analysis, Method, StudyColumn

CONSTRUCTION = Method(
    "construction",
    "Construction",
    "Plane strain on six-node triangles, in effective stress. Elastic, perfectly plastic Mohr-Coulomb soil; layers "
    "that carry tension only, yield and pull out; joints that slide and open. No creep and no consolidation.",
    "Stiffness by Janbu (1963), where it is asked for",
    in_sentence="the construction analysis",
)

ANALYSIS = Analysis(
    "construction",
    "construction analysis",
    methods=(CONSTRUCTION,),
    columns=(
        StudyColumn("status"),
        StudyColumn("face_displacement", "length"),
        StudyColumn("settlement", "length"),
        StudyColumn("t_max", "line_force", lambda built: max((one["t_max"] for one in built["levels"]), default=None)),
    ),
    uses_blas=True,
)
