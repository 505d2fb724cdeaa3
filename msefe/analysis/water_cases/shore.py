"""Where the water in front of a wall or a slope meets the water in it, and the piezometric line that joins the two."""

from dataclasses import dataclass

import numpy as np

from msefe.geometry.sites import site_of
from msefe.model.layout import SAME, wall_layout
from msefe.model.schema import Model
from msefe.model.water import WaterCase
from msefe.site.polyline import Polyline
from msefe.site.ponds import wall_ground


@dataclass(frozen=True)
class Shore:
    """A wall or a slope, turned to face left.

    own : the model's piezometric line, or the phreatic surface of its seepage
    toe : the x at which the outer level is read
    face : the x at which the inner water starts. It is the back of a wall's facing, and the toe of a slope.
    crest : the x of the top of a slope, or of the back of a wall's top
    base : the height of a wall's levelling pad, or of a drawing's lowest point
    turned : the model itself faces right, so that each x here is its negative
    apart : from a wall's toe to that of its mirror image
    """

    ground: Polyline
    own: Polyline
    toe: float
    face: float
    crest: float
    base: float
    turned: bool = False
    apart: float | None = None

    @classmethod
    def of(cls, model: Model) -> "Shore":
        """Return the shore of a model. Raises `InputError`."""
        if model.wall:
            layout = wall_layout(model)
            ground, own = wall_ground(layout, plumb_faces=True), site_of(model).water.line
            face, crest = layout.back(0, 0.0), layout.back(-1, layout.height)
            return cls(ground, own, 0.0, face, crest, 0.0, apart=model.wall.back_to_back)
        from msefe.geometry.build import build_section  # shapely is slow to import, and the hand checks do without

        section = build_section(model)
        ground, own, turned = Polyline.of(section.columns.surface), section.site.water.line, section.direction > 0
        if turned:
            ground, own = ground.mirrored(0.0), own.mirrored(0.0)
        x, y = np.array(ground.points).T
        crest = int((y - np.minimum.accumulate(y)).argmax())
        toe = float(x[np.flatnonzero(y[: crest + 1] < y[: crest + 1].min() + SAME)[-1]])
        return cls(ground, own, toe, toe, float(x[crest]), float(section.columns.underside[:, 1].min()), turned)

    @property
    def top(self) -> float:
        """The height of the crest."""
        return float(max(self.ground.at(self.crest), self.ground.at(self.crest, from_left=True)))

    @property
    def height(self) -> float:
        """From the base to the crest."""
        return self.top - self.base

    @property
    def end(self) -> float:
        """An x behind the crest, beyond which neither the ground nor the model's own water changes."""
        return self.apart / 2 if self.apart else float(np.r_[self.ground.x, self.own.x, self.crest + self.height].max())

    def outside(self, case: WaterCase) -> float:
        """Return the level in front."""
        return float(self.own.at(self.toe, from_left=True)) if case.outside is None else case.outside

    def line(self, case: WaterCase) -> Polyline:
        """Return a case's piezometric line, facing left. The water inside fills the ground, and never stands on it."""
        outside = self.outside(case)
        outer = Polyline.level(outside)
        inner = self.own if case.inside is None else Polyline.level(case.inside)
        inner = inner.higher(Polyline.level(outside + case.differential))
        highest = self.ground.higher(outer)
        if self.apart is None and outside <= self.top:
            # The water in front does not reach the far side of an embankment, which keeps any pond of its own.
            highest = highest.joined(self.ground.higher(self.own), self.crest)
        front = outer
        if case.outside is None:
            front = self.own.joined(outer, self.toe)
        line = front.joined(inner.lower(highest), self.face)
        return line.joined(front.mirrored(self.apart / 2), self.apart - self.face) if self.apart else line
