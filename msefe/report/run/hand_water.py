"""The water's part in the hand checks, as tables that add up to their loads. A dry wall has no rows in them."""

from msefe.report.blocks import Column, Data, Table, tabulate
from msefe.report.run.context import Report

SHEET = "Water"


def _values(record: Data) -> dict[str, float]:
    return {step["symbol"]: step["value"] for step in record["working"]}


def on_blocks(report: Report) -> Table:
    """Return each combination's forces, split into those of the water and the rest."""
    tiers, rows = report.part("design")["tiers"], []
    parts = {"behind": ("Fw",), "front": ("Fo", "Fr"), "over": ("Vw", "Vo", "Vb"), "under": ("U",)}
    for tier in tiers:
        values = _values(tier)
        water = {name: float(sum(values.get(symbol, 0.0) for symbol in symbols)) for name, symbols in parts.items()}
        if any(water.values()):
            rows += [row | water | {"tier": tier["tier"] if len(tiers) > 1 else None} for row in tier["combinations"]]
    force = report.force
    columns = [
        (Column("Tier"), "tier"),
        (Column("Combination"), "name"),
        (Column("Other H", force), lambda row: row["horizontal"] - row["behind"] - row["front"]),
        (Column("Water behind", force), "behind"),
        (Column("Water in front", force), "front"),
        (Column("H", force, formula="{Other H}+{Water behind}+{Water in front}"), "horizontal"),
        (Column("Other V", force), lambda row: row["vertical"] - row["over"] - row["under"]),
        (Column("Water on it", force), "over"),
        (Column("Uplift", force), "under"),
        (Column("V", force, formula="{Other V}+{Water on it}+{Uplift}"), "vertical"),
    ]
    note = (
        "H acts out of the wall, and V down. Water has a load factor of 1. The other loads are factored, and hold the "
        "earth's thrust on effective stress and any thrust Fd that the soil hands on from water further back."
    )
    return tabulate("Water on the block", rows, columns, note=note, sheet=SHEET if rows else "")


def on_levels(report: Report) -> Table:
    """Return the load of each level that has water, from its effective stress and the pressures on the facing."""
    rows = [values | level for level in report.part("design")["levels"] if "Δu" in (values := _values(level))]
    stress = report.stress
    columns = [
        (Column("Level"), "level"),
        (Column("Sv", report.length, 2), "tributary_height"),
        (Column("Effective σh", stress), "σs"),
        (Column("Water behind", stress), "ui"),
        (Column("Water in front", stress), "uo"),
        (Column("σh", stress, formula="MAX(0,{Effective σh}+{Water behind}-{Water in front})"), "horizontal_stress"),
        (Column("Tmax", report.force, formula="{σh}*{Sv}"), "t_max"),
        (Column("u on the anchorage", stress), lambda row: row.get("u")),
        (Column("Effective σv", stress), "vertical_stress"),
    ]
    note = "The effective σh is factored. The effective σv resists pullout, with the pore pressure u taken off."
    return tabulate("Water at the levels", rows, columns, note=note, sheet=SHEET if rows else "")
