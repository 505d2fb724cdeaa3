"""What the finite element analyses leave out alike."""

from collections.abc import Iterator

from msefe.analysis.audit.omission import Concern, Omission, all_but
from msefe.analysis.audit.sections import OF_SLICES, of_any_factor
from msefe.model.fe import FiniteElements
from msefe.model.schema import Model
from msefe.model.slices import Slices


def of_any_mesh(model: Model) -> Iterator[Omission]:
    """Yield the settings of the slices."""
    if crack := model.slices.tension_crack:
        # A soil's tensile strength is how the elements take a crack, though not the water in one.
        stands_in = not crack.water and any(soil.tensile_strength is not None for soil in model.soils.values())
        reason = "the elements take no crack and no water in one; a soil's tensile_strength lets it open"
        yield Omission(("slices",), "tension_crack", reason, Concern.METHOD if stands_in else Concern.SAFETY)
    yield Omission(("slices",), all_but(Slices, "force_application"), OF_SLICES)


def of_any_collapse(model: Model) -> Iterator[Omission]:
    """Yield what both the limit analysis and phi-c reduction leave out."""
    yield from of_any_factor(model)
    yield from of_any_mesh(model)
    taken = "elements adapt"
    yield Omission(("fe",), all_but(FiniteElements, taken), "only the construction analysis takes such a setting")
