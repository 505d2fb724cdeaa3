"""What the hand checks say of water."""

from collections.abc import Iterator

from msefe.design.wall import CheckedWall
from msefe.design.water.resultants import behind
from msefe.site.water import Groundwater

# Water levels that differ by less than this share of the wall's height are a matter of tracing.
SAME_LEVEL = 0.01
# The outer water counts as holding the wall up where it takes this share of the earth's thrust off the block.
NOTABLE_RELIEF = 0.01


def warnings(wall: CheckedWall) -> Iterator[str]:
    """Yield the warnings about the water round a wall."""
    wet = [checked for checked in wall.blocks if checked.block.water]
    if not wet:
        return
    if any(level.sheet.values.get("ui") for level in wall.levels) or _is_flooded(wall):
        yield (
            "Water stands above the base, and the codes expect a drained fill. The hand checks take its uplift, its "
            "net pressure on the facing and on the block, and the effective stress that it leaves."
        )
    elif any("hw" in checked.sheet.values for checked in wet):
        yield (
            "Water stands in the wedge behind the block, which the codes expect to be drained. The hand checks add "
            "its thrust, by trial wedges."
        )
    for checked in wet:
        values = checked.sheet.values
        if sum(values.get(force, 0.0) for force in ("Fw", "Fd", "Fo", "Fr")) < -NOTABLE_RELIEF * values["F1"] - 1e-6:
            yield (
                "The water in front pushes harder than that behind, and the hand checks count on it. Check the wall "
                "at low water too."
            )
        if behind(checked.block).unbounded:
            yield (
                "With its pore pressure, the ground behind the wall slides by itself. The hand checks take a limited "
                "stretch of it, and their thrust is a least value: rely on the slices."
            )
    if _is_lopsided(wall):
        yield (
            "The water is not the same at the two walls back to back. Only the left wall is checked, with the water "
            "up to the middle: mirror the line to check the right one."
        )


def _is_flooded(wall: CheckedWall) -> bool:
    """Return whether there is pore pressure on the base of any block."""
    return any("U" in checked.sheet.values for checked in wall.blocks)


def _is_lopsided(wall: CheckedWall) -> bool:
    """Return whether a line that was given differs between two walls back to back."""
    width = wall.layout.wall.back_to_back
    if width is None:
        return False
    given, limits = Groundwater.of(wall.model), (-wall.layout.height, width + wall.layout.height)
    lines = filter(None, (given.line, *given.own_lines.values()))
    most = max((line.height_over(line.mirrored(width / 2), *limits)[0] for line in lines), default=0.0)
    return most > SAME_LEVEL * wall.layout.height


def assumptions(wall: CheckedWall) -> Iterator[str]:
    """Yield what the static checks assume about water and clay."""
    lowest = wall.blocks[-1]
    soil = lowest.block.foundation
    if any(symbol in checked.sheet.values for checked in wall.blocks for symbol in ("U", "hw", "Fo")):
        yield (
            "In the hand checks water takes a load factor of 1, and the earth's thrust is on effective stress. Water "
            "that is not level counts as the level table that pushes as hard on plane trial wedges."
        )
        yield "The hand checks leave out piping, and the drag of seepage on the foundation in bearing."
        if soil.undrained_strength:
            yield "Undrained bearing is on total stress: the water in front relieves it, and the uplift does not."
    if (soil.c_gradient or soil.undrained_gradient) and not soil.elastic:
        yield (
            "Where the foundation's strength rises with depth, sliding takes it at the base, and bearing takes it "
            "about a twentieth of the effective width lower (Davis and Booker)."
        )
