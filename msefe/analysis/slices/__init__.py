"""The slice methods: the search for the critical surface, a given surface, and the tension map."""

from msefe.analysis.declaration import Analysis, Method, StudyColumn

# Those that balance both forces and moments rank first. Swedish and Janbu err low, often by a tenth.
SLICE_METHODS = (
    Method(
        "swedish",
        "Swedish",
        "Moments about a circle's centre, with no forces between slices.",
        "Fellenius (1936)",
        in_sentence="the Swedish method",
        rank=70,
        for_reference=True,
    ),
    Method(
        "bishop",
        "Bishop",
        "Moments about a circle's centre and each slice's vertical balance.",
        "Bishop (1955)",
        rank=50,
    ),
    Method(
        "janbu",
        "Janbu",
        "Balance of forces, with no shear between slices.",
        "Janbu (1973)",
        rank=60,
        for_reference=True,
    ),
    Method(
        "spencer",
        "Spencer",
        "Balance of forces and moments, with parallel forces between slices.",
        "Spencer (1967)",
        rank=30,
    ),
    Method(
        "morgenstern_price",
        "Morgenstern-Price",
        "Balance of forces and moments, with X = λ f(x) E.",
        "Morgenstern and Price (1965)",
        rank=40,
    ),
)
TENSION_MAP = Method(
    "tension_map",
    "Tension needed",
    "The force along each layer that holds every trial surface at the target factor, found from the top down.",
    "FHWA-HIF-17-004",
)

ANALYSIS = Analysis(
    "slices",
    "slice methods",
    methods=(*SLICE_METHODS, TENSION_MAP),
    columns=tuple(map(StudyColumn, ("fs", "kind", "local_fs"))),  # of each method
)
