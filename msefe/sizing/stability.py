"""Raising a design to the required global and compound factors.

A search for the critical surface takes about a second, and one given surface a fiftieth of that. So every surface
that a search finds weak is kept, a design is first tried on those, and a search only confirms it.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from msefe.analysis.slices.analyse import CHECKING
from msefe.analysis.slices.factors import slice_factors
from msefe.analysis.slices.records import MethodResult, Surface
from msefe.design.codes import required_global_factor
from msefe.design.seismic.rules import earthquake
from msefe.design.wall import check_wall
from msefe.errors import InputError
from msefe.geometry.build import build_section
from msefe.model.layout import wall_layout
from msefe.sizing.hand_checks import HandSizer
from msefe.sizing.options import Choice

# The kinds of surface that cross the layers.
THROUGH = ("internal", "compound")
MOST_SEARCHES = 30
# A surface is kept if its factor is under this many times the required one.
NEAR_CRITICAL = 1.05
# A first guess at how the factor grows with the length: 1 % for each 3 %.
LENGTH_PER_FACTOR = 3.0


class Critical(NamedTuple):
    """`fs` is `factor` on the scale of the static requirement, so that one in an earthquake compares with it."""

    fs: float
    method: str
    surface: Surface
    factor: float
    required: float
    shaken: bool

    def name(self, kind: str) -> str:
        return f"seismic {kind}" if self.shaken else kind


class Search(NamedTuple):
    """A design's critical surface of each kind: "internal", "compound" and "global".

    `each` has them by kind and by whether they are shaken, and `least` the worse of those two.
    """

    least: dict[str, Critical]
    each: dict[tuple[str, bool], Critical]
    warnings: tuple[str, ...]

    def fs(self, *kinds: str) -> float:
        return min((least.fs for kind, least in self.least.items() if kind in (kinds or self.least)), default=math.inf)

    @property
    def governing(self) -> str:
        return min(self.least, key=self.fs, default="")

    @property
    def governing_name(self) -> str:
        return self.least[self.governing].name(self.governing)


class StabilitySizer:
    """Uses the methods that a run's checks use. `finding` says why a design was left short."""

    def __init__(self, hand: HandSizer, progress: Callable[[str], None]) -> None:
        self.hand, self.choices, self.progress = hand, hand.choices, progress
        model = self.choices.original
        self.required = required_global_factor(model)
        self.requirements = {False: self.required} | ({True: model.seismic.global_factor} if model.seismic else {})
        methods = tuple(name for name in model.slices.methods if name in CHECKING) or model.slices.methods
        self.settings = model.slices.model_copy(update=dict(methods=methods, circle=None, polyline=None))
        self.searched: dict[Choice, Search] = {}
        self.kept: list[tuple[Choice, Critical]] = []
        self.finding = ""
        self._on = lru_cache(maxsize=None)(self._result_on)
        self._section = lru_cache(maxsize=32)(lambda choice: build_section(self.choices.model(choice)))

    def search(self, choice: Choice) -> Search:
        if choice not in self.searched:
            self.progress(f"search {len(self.searched) + 1}")
            each: dict[tuple[str, bool], Critical] = {}
            warnings: list[str] = []
            for shaken, required in self.requirements.items():
                inertia, units = self._inertia(choice, shaken), self.choices.original.units
                factors = slice_factors(self._section(choice), self.settings, *inertia, units=units)
                warnings += ["In the earthquake: " * shaken + text for text in factors.warnings if text not in warnings]
                for method, result in factors.methods.items():
                    for kind, found in (result.kinds or {}).items():
                        if (kind, shaken) not in each or found.fs < each[kind, shaken].factor:
                            fs = found.fs * (self.required / required)
                            each[kind, shaken] = Critical(fs, method, found.surface, found.fs, required, shaken)
            least = {kind: min((a for (k, _), a in each.items() if k == kind), key=lambda a: a.fs) for kind, _ in each}
            near = NEAR_CRITICAL * self.required
            self.kept += [(choice, found) for (kind, _), found in each.items() if kind in THROUGH and found.fs < near]
            self.searched[choice] = Search(least, each, tuple(warnings))
        return self.searched[choice]

    def _inertia(self, choice: Choice, shaken: bool) -> tuple[float, float]:
        """Return kh and kv, which some rules make depend on the design."""
        if not shaken:
            return 0.0, 0.0
        model = self.choices.model(choice)
        quake = earthquake(model, wall_layout(model))
        return quake.kh, quake.kv

    def passes(self, choice: Choice, *kinds: str) -> bool:
        return self.search(choice).fs(*kinds) >= self.required

    def weak_surface(self, choice: Choice) -> tuple[Choice, Critical] | None:
        """Return a kept surface that the design falls short on, with the design that it was found in."""
        return next((kept for kept in reversed(self.kept) if self._falls_short(kept, choice)), None)

    def _falls_short(self, kept: tuple[Choice, Critical], choice: Choice) -> bool:
        """Scale the search's factor by what Spencer's method gives on that one surface, in both designs."""
        origin, (fs, _, surface, _, _, shaken) = kept
        then, now = self._on(surface, origin, shaken), self._on(surface, choice, shaken)
        return bool(then and now and then.fs and now.fs and fs * now.fs / then.fs < self.required)

    def _result_on(self, surface: Surface, choice: Choice, shaken: bool) -> MethodResult | None:
        given = self.settings.model_copy(update=dict(methods=("spencer",), polyline=surface.points))
        try:
            return slice_factors(self._section(choice), given, *self._inertia(choice, shaken)).methods["spencer"]
        except InputError:
            return None  # it is no slip surface of this design

    def raised(self, start: Choice) -> Choice:
        """Return the least design that passes, from the least that passes by hand; or that one, if none does."""
        choice, excused = start, self.hand.excused
        while not self.passes(choice):
            if self.beyond_reach(choice) or (longer := self._lengthened(choice, "global")) is None:
                break
            stronger = self._strengthened(longer)
            closer = choice.spacing + 1 < len(self.choices.spacings)
            # Length does little for a surface that stays among the layers.
            stuck = closer and not self.passes(stronger) and self.search(stronger).governing == "internal"
            if not stuck and (found := self._lengthened(stronger)):
                self.finding = ""
                return self._trimmed(found)
            if not closer or len(self.searched) >= MOST_SEARCHES:
                break
            choice = self.hand.least(choice.spacing + 1)
        else:
            self.finding = ""
            return choice
        self.hand.excused = excused
        return start

    def beyond_reach(self, choice: Choice) -> bool:
        """Return whether a surface that fails passes over every layer."""
        top = self.choices.layout.height - self.choices.slots(choice.spacing)[0].z
        for least in self.search(choice).least.values():
            if least.fs < self.required and min(y for _, y in least.surface.points) > top:
                fs = f"{least.factor:.3f}{' in the earthquake' * least.shaken}"
                self.finding = (
                    f"The backslope itself has a factor of {fs}, on a surface above every layer. No "
                    "reinforcement in the wall can help: flatten the slope, reinforce it, or build it of stronger soil."
                )
                return True
        return False

    def _lengthened(self, choice: Choice, *kinds: str) -> Choice | None:
        """Return the shortest design that passes, by the secant between the last that failed and passed."""
        if self.passes(choice, *kinds):
            return choice
        most = self._room(choice)

        def margin(extra: int) -> float:
            return min(self.search(self._longer(choice, extra)).fs(*kinds) / self.required, 2.0) - 1

        failed, passed, guess = 0, None, -margin(0) * LENGTH_PER_FACTOR * max(choice.steps, default=0)
        while passed != failed + 1 and failed < most and len(self.searched) < MOST_SEARCHES:
            extra = min(max(math.ceil(guess), failed + 1), passed - 1 if passed else most)
            before = failed
            failed, passed = (failed, extra) if margin(extra) >= 0 else (extra, passed)
            if not passed and self.beyond_reach(self._longer(choice, extra)):
                return None
            a, b = (failed, passed) if passed else (before, failed)
            gain = (margin(b) - margin(a)) / (b - a)
            guess = a - margin(a) / gain if gain > 0 else most
        if passed:
            return self._longer(choice, passed)
        reached = self.search(self._longer(choice, failed))
        what = "the longest layers that the hand checks allow" if choice.steps else "these lengths"
        kind = "global" if reached.fs("global") < self.required else reached.governing
        least = reached.least[kind]
        self.finding = f"With {what}, the {least.name(kind)} factor reaches only {least.factor:.3f}. " + (
            "No reinforcement can help: improve the ground, or change the wall's shape."
            if kind == "global" and choice.steps
            else "What was varied cannot mend it."
        )
        return None

    def _longer(self, choice: Choice, extra: int) -> Choice:
        return self.hand.strengthened(choice.longer(extra))

    def _room(self, choice: Choice) -> int:
        """Return by how many steps the layers can grow before a hand check fails, as bearing may under a slope."""
        low, high = 0, self.choices.longest - max(choice.steps, default=self.choices.longest)
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (low, middle - 1) if self.hand.objections(self._longer(choice, middle)) else (middle, high)
        return low

    def _strengthened(self, choice: Choice) -> Choice:
        """Raise the levels that the weak surfaces cross. If that cannot be enough, return the design as it was."""
        trial = choice
        while not self.passes(trial, *THROUGH) and len(self.searched) < MOST_SEARCHES:
            before = trial
            while weak := self.weak_surface(trial):
                result = self._on(weak[1].surface, trial, weak[1].shaken)
                assert result
                ladder = self._rises(trial, {crossing.level - 1 for crossing in result.crossings})
                first = bisect_left(ladder, True, key=lambda stronger: not self._falls_short(weak, stronger))
                if first == len(ladder):
                    return choice
                trial = self.hand.strengthened(ladder[first])
            if trial == before or self.hand.objections(trial):
                return choice
        return trial

    def _rises(self, choice: Choice, levels: set[int]) -> list[Choice]:
        """Return ever stronger designs. Each raises by one step whichever of these levels is then the most stressed."""
        slots, rises = self.choices.slots(choice.spacing), []
        loads = [level.sheet["Tmax"] for level in check_wall(self.choices.model(choice)).levels]
        while rising := [level for level in levels if self.choices.can_rise(choice, level)]:
            rungs = choice.rungs
            choice = choice.with_rungs({max(rising, key=lambda i: (loads[i] / slots[i].ladder[rungs[i]].amount, i))}, 1)
            rises.append(choice)
        return rises

    def _holds(self, choice: Choice) -> bool:
        known = choice not in self.searched or self.passes(choice)
        return known and not self.hand.objections(choice) and not self.weak_surface(choice)

    def _trimmed(self, choice: Choice) -> Choice:
        """Take out what longer layers have made needless, for as long as a search confirms it."""
        while len(self.searched) < MOST_SEARCHES and (less := self.hand.trimmed(choice, self._holds)) != choice:
            choice = less if self.passes(less) else choice
        return choice
