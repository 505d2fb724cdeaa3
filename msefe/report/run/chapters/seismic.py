"""The earthquake: its coefficient, its thrust, the analyses under it, and the slip."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from msefe.report.blocks import Block, Calculation, Column, Data, Heading, Paragraph, Picture, Table, tabulate
from msefe.report.figures import seismic as figures
from msefe.report.run import seismic_summary as summary
from msefe.report.run.chapters import design, safety, slices
from msefe.report.run.context import Report
from msefe.report.run.names import capital, method_name, words, worst
from msefe.report.run.seismic_summary import SHEET
from msefe.report.text import rounded

TITLE = "Earthquake"
THRUSTS = {"mononobe_okabe": "Mononobe-Okabe", "wedge": "Trial wedge", "seed_whitman": "Static + 0.75 kh"}


def blocks(report: Report) -> Iterator[Block]:
    shaken = report.part("seismic")
    if not shaken:
        return
    yield Paragraph(summary.headline(report))
    yield summary.side_by_side(report, SHEET)
    yield Heading("The coefficient")
    yield _rules(shaken)
    if shaken["yazdandoust"]:
        yield _criterion(report, shaken["yazdandoust"])
    yield Heading("Hand checks")
    yield from _by_hand(report, shaken)
    yield Heading("Slices")
    yield from _by_slices(report, shaken)
    if shaken["limit"]:
        yield Heading("Limit analysis")
        yield from safety.limit_blocks(report, shaken["limit"], "seismic_limit", shaken["slices"] or {})
    yield Heading("Loads in the layers")
    yield from _layers(report, shaken)
    if shaken["slip"]:
        yield Heading("Permanent slip")
        yield from _slip(report, shaken["slip"], shaken["yield_coefficient"])


def _rules(shaken: Data) -> Table:
    def remarks(rule: Data) -> str:
        return " ".join([*(f"{capital(caution)}." for caution in rule["cautions"]), rule["note"]]).strip()

    columns = [
        (Column("Rule"), lambda rule: summary.rule_title(rule["rule"])),
        (Column("kh", decimals=3), "kh"),
        (Column("Used"), lambda rule: "yes" if rule["rule"] == shaken["rule"] else ""),
        (Column("Formula"), "formula"),
        (Column("Remarks"), remarks),
    ]
    note = "a is seismic.pga. Only FHWA 2009 and AASHTO 2020 put the factor of the site class on it."
    several = len(shaken["rules"]) > 1
    return tabulate("kh by each rule that applies", shaken["rules"], columns, note=note * several, sheet=SHEET)


def _criterion(report: Report, fit: Data) -> Table:
    columns = [
        (Column("kh", decimals=3), "kh"),
        (Column("Upper half moves", report.small, mixed=True), lambda row: report.in_small(row["upper_movement"])),
        (Column("Lower half moves", report.small, mixed=True), lambda row: report.in_small(row["lower_movement"])),
        (Column("kh at the tolerable slip", decimals=3), "tolerable_kh"),
        (Column("Increment acts at", report.length, 2), "increment_height"),
    ]
    note = "Δx/H = A2 kh^B2. The paper gives no unit: per cent is our reading. The height is above the base."
    return tabulate("Yazdandoust's displacement criterion", [fit], columns, note=note, sheet=SHEET)


def _by_hand(report: Report, shaken: Data) -> Iterator[Block]:
    several = len(shaken["inertia"]) > 1
    columns = [
        (Column("Tier"), lambda row: row["tier"] if several else None),
        (Column("k", decimals=3), "kh"),
        (Column("Height", report.length, 2), "height"),
        (Column("δ", "°", 1), "inclination"),
        (Column("KAE", decimals=4), "kae"),
        (Column("Mononobe-Okabe", report.force), lambda row: row["mononobe_okabe"] or "no solution"),
        (Column("Trial wedge", report.force), "wedge"),
        (Column("Its plane", "°", 1), "wedge_angle"),
        (Column("Used", report.force), "used"),
        (Column("By"), lambda row: THRUSTS[row["method"]]),
    ]
    note = "Each includes the static thrust. Mononobe-Okabe takes the slope as unbroken, and the wedge as it is."
    yield tabulate("Thrust of the retained soil", shaken["thrust"], columns, note=note, sheet=SHEET)
    for zone in shaken["inertia"]:
        yield Calculation("Inertia of the active zone" + f", tier {zone['tier']}" * several, zone["working"])
    if checks := [check for check in report.part("design").get("checks", ()) if check["limit_state"] == "seismic"]:
        note = "Every level, and the working, stand with the other hand checks."
        yield design.checks_table(report, "Seismic checks, where each is worst", worst(checks), note=note, sheet=SHEET)


def _by_slices(report: Report, shaken: Data) -> Iterator[Block]:
    if not shaken["slices"]:
        return
    yield slices.factors(report, shaken["slices"], f"Factors of safety by slices, under kh = {shaken['kh']:.3g}")
    columns = [
        (Column("Check"), lambda check: f"{capital(check['id'])} stability"),
        (Column("Method"), lambda check: method_name(check["method"])),
        (Column("Factor", ratio=True, decimals=3), "fs"),
        (Column("Required", ratio=True), "required"),
        (Column("Result"), "passes"),
    ]
    yield tabulate("Against the factor required in an earthquake", shaken["stability_checks"], columns, sheet=SHEET)
    if slices.shown_method(shaken["slices"]):
        caption = "The critical surface of each method, with the inertia acting out of the slope."
        yield Picture("seismic-surfaces", caption, partial(figures.slip_surfaces, report, shaken))
    if yields := [found for found in shaken["yields"] if found["kh"] and found["surface"]]:
        caption = "The surface on which each method's factor first falls to 1."
        yield Picture("yield-surfaces", caption, partial(figures.yield_surfaces, report, yields))


def _added_loads(report: Report, shaken: Data) -> dict[str, dict[int, tuple[float, float]]]:
    """Return, by method and by level, the depth and the load that the earthquake adds."""
    hand, loads = report.part("design"), {}
    depths = {level["level"]: level["depth"] for level in hand.get("levels", ())}
    ruptures = [c for c in hand.get("checks", ()) if (c["id"], c["limit_state"]) == ("rupture", "seismic")]
    steps = [(check["level"], step) for check in ruptures for step in check["working"] if step["symbol"] == "Tmd"]
    loads["By hand"] = {level: (depths[level], step["value"]) for level, step in steps}
    built = (shaken["construction"] or {}).get("levels", ())
    loads["Finite elements"] = {level["level"]: (level["depth"], level["added"]) for level in built}
    return {name: by_level for name, by_level in loads.items() if by_level}


def _layers(report: Report, shaken: Data) -> Iterator[Block]:
    built = shaken["construction"] or {}
    if built.get("status") == "converged":
        face, settlement = report.movement(built["face_displacement"]), report.movement(built["settlement"])
        yield Paragraph(
            f"As a stage after construction, kh moves the face a further {face} and settles the ground by "
            f"{settlement}. That is under a steady force, and includes the foundation's shearing. It is not the slip."
        )
    elif built:
        yield Paragraph(f"The stage after construction gives no loads: {words(built['status'])}.", alert=True)
    loads = _added_loads(report, shaken)
    depths = {level: depth for by_level in loads.values() for level, (depth, _) in by_level.items()}
    totals = {level["level"]: level["t_max"] for level in built.get("levels", ())}
    columns: list[tuple[Column, Any]] = [(Column("Level"), int), (Column("Depth", report.length, 2), depths.get)]
    for name, by_level in loads.items():
        columns.append((Column(f"Added, {name.lower()}", report.force), lambda n, of=by_level: of.get(n, (0, None))[1]))
    columns.append((Column("Total, finite elements", report.force), totals.get))
    yield tabulate("Load that the earthquake adds to each layer", sorted(depths), columns, sheet=SHEET)
    if loads:
        yield Picture("seismic-loads", "The unfactored load that kh adds.", partial(figures.added_loads, report, loads))


def _slip(report: Report, slip: Data, ky: float) -> Iterator[Block]:
    rows, block = [], slip["newmark"]
    for polarity in ("positive", "negative") if block else ():
        rows.append([f"Newmark, {polarity} polarity", block["peak"], report.in_small(block[polarity]), None, ""])
    for one in slip["estimates"]:
        moved = [report.in_small(one[key]) for key in ("displacement", "upper")]
        rows.append([one["title"], slip["peak"], *moved, "" if one["confirmed"] else "unconfirmed; for reference"])
    columns = [Column("Method"), Column("Peak", "g", 3), Column("Slip", report.small, mixed=True)]
    columns += [Column("One standard deviation more", report.small, mixed=True), Column("Remark")]
    note = (
        f"For a yield coefficient of {ky:.3f}. A regression gives a median, and real records scatter widely about it."
    )
    yield Table("Permanent slip", columns, rows, note=note, sheet=SHEET).trimmed()
    if block:
        caption = (
            f"The record of {block['points']:,} points over {rounded(block['duration'])} s, and the slip with either "
            "of its senses acting out of the slope."
        )
        yield Picture("newmark", caption, partial(figures.sliding_block, report, block, ky))
