"""The least design that passes the hand checks."""

import math
from collections.abc import Callable, Collection
from functools import lru_cache

from msefe.design.records import Check
from msefe.design.wall import check_wall
from msefe.sizing.options import Choice, Choices

# The checks that a stronger level can mend, and those that are left when only internal stability is asked for.
OF_STRENGTH = ("rupture", "pullout", "connection", "strain")
INTERNAL = (*OF_STRENGTH, "anchorage", "spacing", "top_layer")
# Longer layers are tried for up to this many steps, in case they save more strips than they cost.
FURTHER = 30


def key_of(check: Check) -> tuple[object, ...]:
    """A detailing rule is one rule, at whichever level it is worst."""
    return check[:4] if check.id in OF_STRENGTH else check[:3]


class HandSizer:
    """Sizes by the hand checks. A check that nothing can mend is `excused`, so that the others are still met."""

    def __init__(self, choices: Choices, internal_only: bool) -> None:
        self.choices, self.internal_only = choices, internal_only
        self.excused: set[tuple[object, ...]] = set()
        self.failures: Callable[[Choice], list[Check]] = lru_cache(maxsize=None)(self._failures)
        wall = check_wall(choices.original)
        self.blocks = [{layer.level.tier for layer in checked.block.layers} for checked in wall.blocks]

    def _failures(self, choice: Choice) -> list[Check]:
        """Return the checks that count and that fail, the worst first."""
        wall = check_wall(self.choices.model(choice))
        failed = (check for check in wall.checks + wall.detailing if check.cdr < 1)
        return sorted((c for c in failed if c.id in INTERNAL or not self.internal_only), key=lambda check: check.cdr)

    def objections(self, choice: Choice, lowest_tier: int = 0) -> list[Check]:
        """Return the failures that are not excused, in a tier, counted from 0, and those above it."""
        return [c for c in self.failures(choice) if c.tier > lowest_tier and key_of(c) not in self.excused]

    def strengthened(self, choice: Choice, lowest_tier: int = 0) -> Choice:
        """Move each failing level up its ladder, until it passes or reaches the top."""
        while True:
            weak = {c.level - 1 for c in self.objections(choice, lowest_tier) if c.level and c.id in OF_STRENGTH}
            if not (rising := {level for level in weak if self.choices.can_rise(choice, level)}):
                return choice
            choice = choice.with_rungs(rising, 1)

    def least(self, widest: int = 0) -> Choice:
        """Return the design with the widest spacing that can pass, and then the least reinforcement."""
        self.excused = set()
        tried = []
        for spacing in range(widest, len(self.choices.spacings)):
            choice = self.strengthened(self.choices.start(spacing))
            tried.append((len({key_of(c)[:3] for c in self.failures(choice) if c.id in INTERNAL}), choice))
            if not tried[-1][0]:
                break
        weak = any(check.id in OF_STRENGTH for check in self.failures(tried[-1][1]))
        choice = tried[-1][1] if weak else min(tried)[1]
        self.excused = {key_of(c) for c in self.failures(choice) if c.id in INTERNAL or not choice.steps}
        for tiers in self.blocks if choice.steps else ():
            choice = self._shortened(choice, tiers)
        return self.trimmed(choice, lambda trial: not self.objections(trial))

    def _shortened(self, longest: Choice, tiers: Collection[int]) -> Choice:
        """Size one block's length. Every length is tried in turn, since bearing can get worse as it grows."""
        lowest, first = min(tiers), self._first_step(longest, tiers)
        trials = [longest.with_steps(tiers, steps) for steps in range(first, self.choices.longest + 1)]

        def external(choice: Choice) -> set[tuple[object, ...]]:
            return {key_of(c) for c in self.objections(choice, lowest) if c.id not in OF_STRENGTH}

        # What fails alike at both ends of the range does not depend on the length: embedment, say.
        ends = [{(key_of(c), c.cdr) for c in self.objections(end, lowest)} for end in (trials[0], longest)]
        self.excused |= {key for key, _ in ends[0] & ends[1]}
        if all(external(trial) for trial in trials):
            self.excused |= min(map(external, trials), key=len)
        best, left = None, FURTHER
        for trial in trials:
            if best and (self.choices.amount(trial) >= self.choices.amount(best) or (left := left - 1) < 0):
                break
            if external(trial) or self.objections(trial := self.strengthened(trial, lowest), lowest):
                continue
            best = min(best or trial, trial, key=self.choices.amount)
        if best is None:
            self.excused |= {key_of(check) for check in self.objections(longest, lowest)}
        return best or longest

    def _first_step(self, longest: Choice, tiers: Collection[int]) -> int:
        """Return the least length that is worth trying, in steps."""
        wall = check_wall(self.choices.model(longest))
        least = max(level.sheet["La"] for level in wall.levels if level.layer.level.tier in tiers)
        if not self.internal_only and wall.layout.wall.back_to_back is None:
            least = max(least, *(c.demand for c in wall.detailing if c.id == "length" and c.tier == min(tiers) + 1))
        return min(self.choices.longest, max(1, math.ceil(least / self.choices.step - 1e-6)))

    def trimmed(self, choice: Choice, passes: Callable[[Choice], bool]) -> Choice:
        """Move single levels down their ladders for as long as the design passes. One that fails as it is stays."""
        failing = {check.level - 1 for check in self.failures(choice) if check.level and check.id in OF_STRENGTH}
        before = None
        while choice != before:
            before = choice
            for level in range(len(choice.rungs)):
                while level not in failing and choice.rungs[level] and passes(less := choice.with_rungs({level}, -1)):
                    choice = less
        return choice
