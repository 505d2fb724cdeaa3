"""Which of the hand checks belong to a water case."""

from collections.abc import Iterator

from msefe.design.records import Check
from msefe.design.sheet import Sheet
from msefe.design.wall import CheckedWall, check_wall
from msefe.model.schema import Model
from msefe.model.units import LENGTH
from msefe.model.water import WaterCase

# The levelling pad must lie 2 ft below the scoured ground, which is 0.6 m as the codes round it.
BELOW_SCOUR, CLAUSE = 0.6, "FHWA-NHI-10-024 (2009), Table 2-2"


def check_case(derived: Model, case: WaterCase) -> CheckedWall:
    """Check the wall of a case's model.

    The rules on dimensions are checked once, in the normal case, but for the embedment that scour leaves. An extreme
    event has neither those nor a service limit state.
    """
    wall = check_wall(derived)
    left_out = "service" if case.extreme else ""
    for level in wall.levels:
        level.checks = [check for check in level.checks if check.limit_state != left_out]
    blocks = [
        block._replace(
            external=[check for check in block.external if check.limit_state != left_out],
            combinations=[state for state in block.combinations if state.limit_state != left_out],
            detailing=list(_below_scour(block.detailing)) if case.scour and not case.extreme else [],
        )
        for block in wall.blocks
    ]
    return wall._replace(blocks=blocks)


def _below_scour(rules: list[Check]) -> Iterator[Check]:
    """Yield the rule on embedment as it is after scour. A wall on rock has none."""
    for rule in (rule for rule in rules if rule.id == "embedment"):
        sheet = Sheet()
        sheet.give(LENGTH, d=rule.resistance, dmin=BELOW_SCOUR)
        note = "d is the depth of the levelling pad below the scoured ground."
        yield rule._replace(demand=BELOW_SCOUR, demand_formula="dmin", working=sheet, clause=CLAUSE, note=note)
