"""The least reinforcement that passes: the widest spacing, then the least length, grade and count together."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from msefe.design import remarks
from msefe.design.records import Check
from msefe.design.seismic import remarks as seismic_remarks
from msefe.design.wall import CheckedWall, check_wall
from msefe.errors import InputError, refuse
from msefe.model.reading.messages import unknown_name
from msefe.model.schema import Model
from msefe.model.units import Area, Length
from msefe.records import INTERNAL
from msefe.sizing.hand_checks import OF_STRENGTH, HandSizer
from msefe.sizing.options import Choice, Choices

if TYPE_CHECKING:
    from msefe.sizing.stability import StabilitySizer

VARIABLES = ("length", "spacing", "grade", "count")
SCOPES = ("all", "hand", "internal")


@dataclass(frozen=True)
class SizedLevel:
    """`governs` is what fails with one grade or one element less. `cdr` is the least of the level's checks."""

    level: int
    tier: int
    depth: Length
    reinforcement: str
    length: Length
    count: float | None
    count_needed: float | None  # by the hand checks, unrounded
    cdr: float
    governs: str


@dataclass(frozen=True)
class Quantity:
    """One product, for each unit length of wall."""

    reinforcement: str
    levels: int
    area: Length  # that it covers in plan
    element_length: float | None  # of its strips or mats


@dataclass(frozen=True)
class Factor:
    """The sized wall's least factor of safety by slices, among "internal", "compound" or "global" surfaces."""

    id: str
    method: str
    fs: float
    required: float
    passes: bool
    seismic: bool = False


@dataclass(frozen=True)
class Sizing:
    """`passes` covers every check, also those that were not sized for; `findings` say what falls short."""

    passes: bool
    varied: tuple[str, ...]
    checks: str
    spacing: Length | None  # null where the levels keep their depths
    governs: dict[str, str]  # what fails with one step less of the length, or one step more of the spacing
    levels: tuple[SizedLevel, ...]
    quantities: tuple[Quantity, ...]
    fill: Area  # the reinforced fill's volume, for each unit length of wall
    stability: tuple[Factor, ...]
    findings: tuple[str, ...]
    warnings: tuple[str, ...]
    model: Model = field(metadata=INTERNAL)


def size(
    model: Model,
    vary: Collection[str] = VARIABLES,
    checks: str = "all",
    progress: Callable[[str], None] = lambda doing: None,
) -> Sizing:
    """Size a wall's reinforcement. Raises `InputError`.

    vary : some of `VARIABLES`
    checks : "all"; "hand", without global and compound stability; or "internal", the levels' own checks alone
    """
    try:
        _require(model, vary, checks)
        choices = Choices(model, vary)
        hand = HandSizer(choices, internal_only=checks == "internal")
        progress("by the hand checks")
        choice = hand.least()

        from msefe.sizing.stability import StabilitySizer

        stability = StabilitySizer(hand, progress)
        if checks == "all":
            choice = stability.raised(choice)
        stability.beyond_reach(choice)
        return _sizing(choice, hand, stability, checks)
    except InputError as error:
        raise error.in_file(model.file) from None


def _require(model: Model, vary: Collection[str], checks: str) -> None:
    if model.wall is None:
        raise refuse("", "sizing needs a [wall], and this is a free-form section")
    for name in vary or [""]:
        if name not in VARIABLES:
            raise refuse("vary", unknown_name("variable", name, VARIABLES))
    if checks not in SCOPES:
        raise refuse("checks", unknown_name("set of checks", checks, SCOPES))


def _sizing(choice: Choice, hand: HandSizer, stability: "StabilitySizer", checks: str) -> Sizing:
    choices, search = hand.choices, stability.search(choice)
    model = choices.model(choice)
    wall = check_wall(model)
    factors = tuple(
        Factor(kind, a.method, a.factor, a.required, a.factor >= a.required, shaken)
        for (kind, shaken), a in search.each.items()
    )
    findings = tuple(_findings(wall, factors, stability.finding))

    def why(less: Choice, otherwise: str) -> str:
        """Name what fails in a design that is one step less."""
        if failed := hand.objections(less):
            return _name(wall, failed[0])
        if checks == "all" and less in stability.searched and not stability.passes(less):
            return f"{stability.searched[less].governing_name} stability"
        return "compound stability" if checks == "all" and stability.weak_surface(less) else otherwise

    governs = {}
    for tiers in hand.blocks if choice.steps else ():
        name = "length" if len(hand.blocks) == 1 else f"length of tier {min(tiers) + 1}"
        less = choice.with_steps(tiers, max(1, choice.steps[min(tiers)] - 1))
        shorter = min((c for c in stability.searched if c.longer(1).steps == choice.steps), default=less)
        governs[name] = why(less, why(shorter, "global or compound stability")).removesuffix(
            name.removeprefix("length")
        )
    if choices.spacings[0]:
        governs["spacing"] = _spacing_governs(choice, hand)
    levels = [
        why(choice.with_rungs({i}, -1), "compound stability") if rung else "the least allowed"
        for i, rung in enumerate(choice.rungs)
    ]
    shaken = seismic_remarks.warnings(wall, wall.quake) if wall.quake else ()
    return Sizing(
        passes=not findings,
        varied=tuple(name for name in VARIABLES if name in choices.vary),
        checks=checks,
        spacing=(spacing := choices.spacings[choice.spacing]) and round(spacing, 12),
        governs=governs,
        levels=tuple(_levels(wall, levels)),
        quantities=tuple(_quantities(wall)),
        fill=sum(checked.block.H * checked.block.L for checked in wall.blocks),
        stability=factors,
        findings=findings,
        warnings=tuple(dict.fromkeys([*_unvaried(choices), *remarks.warnings(wall), *shaken, *search.warnings])),
        model=model,
    )


def _name(wall: CheckedWall, check: Check) -> str:
    name = check.id.replace("_", " ")
    if check.limit_state == "detailing":
        name = f"the code's limit on {name}"
    elif check.limit_state != "strength":
        name = f"{name} ({check.limit_state})"
    if check.level:
        return f"{name} at level {check.level}"
    return f"{name} of tier {check.tier}" if len(wall.blocks) > 1 else name


def _spacing_governs(choice: Choice, hand: HandSizer) -> str:
    if choice.spacing == 0:
        return "the code's limit on spacing"
    wider = hand.strengthened(hand.choices.start(choice.spacing - 1))
    failed = [check.id for check in hand.failures(wider) if check.level]
    return failed[0].replace("_", " ") if failed else "compound stability"


def _findings(wall: CheckedWall, factors: tuple[Factor, ...], cause: str) -> Iterator[str]:
    worst: dict[tuple[object, ...], list[Check]] = {}
    for check in sorted(wall.checks + wall.detailing, key=lambda check: check.cdr):
        if check.cdr < 1:
            worst.setdefault(check[: 2 if check.level else 3], []).append(check)
    for check, *others in worst.values():
        more = f", as it does at {len(others)} more level{'s' * (len(others) > 1)}" if others else ""
        remedy = "add a stronger product, or vary more" if check.id in OF_STRENGTH else "this sizing cannot mend it"
        yield f"The wall fails on {_name(wall, check)}, with a ratio of {min(check.cdr, 0.999):.3f}{more}: {remedy}."
    for factor in factors:
        if not factor.passes:
            fs = min(factor.fs, factor.required - 1e-3)
            name = f"seismic {factor.id}" if factor.seismic else factor.id
            yield f"The {name} factor of {fs:.3f} falls short of the {factor.required:g} required."
    if not factors:
        yield "The slices found no factor, so global and compound stability are not checked."
    if cause:
        yield cause


def _unvaried(choices: Choices) -> Iterator[str]:
    if choices.vary == {"spacing"} and not choices.spacings[0]:
        yield "The spacing is varied only in a tier that has one group of levels, given by its spacing."
    if choices.original.slices.given:
        yield f"Sizing searches for the critical surfaces, and does not use slices.{choices.original.slices.given}."


def _levels(wall: CheckedWall, governs: list[str]) -> Iterator[SizedLevel]:
    for checked, reason in zip(wall.levels, governs, strict=True):
        level, elements = checked.layer.level, checked.elements()
        cdr = min(check.cdr for check in checked.checks)
        count = elements.count if elements else None
        carried = min(check.cdr for check in checked.checks if check.id in ("rupture", "pullout"))
        needed = count / carried if count and carried else None
        reason = reason.removesuffix(f" at level {level.number}") if cdr >= 1 else "fails at the most allowed"
        where = level.number, level.tier + 1, level.depth
        yield SizedLevel(*where, level.name, level.length, count, needed, cdr, reason)


def _quantities(wall: CheckedWall) -> Iterator[Quantity]:
    for name in dict.fromkeys(level.layer.level.name for level in wall.levels):
        layers = [level.layer for level in wall.levels if level.layer.level.name == name]
        elements = sum(a.level.length / a.level.horizontal_spacing for a in layers if a.level.horizontal_spacing)
        yield Quantity(name, len(layers), sum(a.level.length * a.capacity.coverage for a in layers), elements or None)
