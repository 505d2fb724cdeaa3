"""The inputs that the slice methods cannot take."""

from collections.abc import Iterator

from msefe.analysis.audit.omission import Concern, Omission, all_but
from msefe.analysis.audit.sections import OF_ELEMENTS, of_any_factor, of_stiffness, of_yield
from msefe.analysis.job import Job
from msefe.model.fe import FiniteElements
from msefe.model.schema import Model
from msefe.model.slices import SEARCH_KEYS

MODEL = Concern.MODEL
# The methods that need a centre, and so keep to circles.
ON_CIRCLES = {"swedish", "bishop"}


def omissions(job: Job) -> Iterator[Omission]:
    """Yield them."""
    model = job.model
    yield from of_any_factor(model)
    yield from of_stiffness(model)
    yield from of_yield(model)
    yield from _of_settings(model)
    yield Omission(("fe",), all_but(FiniteElements), OF_ELEMENTS)
    for name, soil in model.soils.items():
        yield Omission(("soils", name), "psi", "the balance of slices depends on no dilation")
        # Soil with no cohesion takes no tension anyway, and a crack is how the slices take that limit.
        is_weakness = (soil.c or soil.c_gradient or soil.undrained_strength) and not model.slices.tension_crack
        reason = "a slip surface has no limit on tension; slices.tension_crack gives it a crack"
        yield Omission(("soils", name), "tensile_strength", reason, Concern.SAFETY if is_weakness else Concern.METHOD)
    plumb = [i for i, joint in enumerate(model.joints) if joint.start[0] == joint.end[0]]
    # Its friction still drags on the end of a joint or a sheet that a surface follows.
    keys = "" if len(plumb) == len(model.joints) and not model.layers else "c"
    for i in plumb:
        yield Omission(("joints", i), keys, "no slip surface follows a vertical joint")


def _of_settings(model: Model) -> Iterator[Omission]:
    settings, table = model.slices, ("slices",)
    if settings.given:
        reason = f"the surface of slices.{settings.given} takes the place of the search"
        yield Omission(table, " ".join(SEARCH_KEYS), reason, MODEL)
        yield Omission((), "min_depth", reason, MODEL)
    elif ON_CIRCLES.issuperset(settings.methods):
        yield Omission(table, "search", "Swedish and Bishop keep to circles", Concern.HARMLESS)
    elif settings.search == "non_circular" and ON_CIRCLES.isdisjoint(settings.methods):
        yield Omission(table, "cut_circles", "these methods try cut circles anyway", Concern.HARMLESS)
    if "morgenstern_price" not in settings.methods:
        yield Omission(table, "interslice", "the methods do not include morgenstern_price", MODEL)
    if not model.wall:
        concern = MODEL if settings.tension_map else Concern.HARMLESS
        yield Omission(table, "tension_map", "the map is drawn for a [wall], not for a free-form section", concern)
    if not (model.wall and settings.asks_for_map):
        yield Omission(table, "target_fs load_sharing", "no tension map is drawn (see slices.tension_map)", MODEL)
