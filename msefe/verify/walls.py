"""Walls built in stages: published studies, and how little the answers depend on our own choices."""

from collections.abc import Iterator
from dataclasses import replace

from msefe.api.runs import Results, run
from msefe.verify.rows import Disagreement, Row, near, shipped

ASLAN = "Aslan (2007), PLAXIS 8"


def _top_of_face(results: Results) -> float | None:
    """Return the movement of the top of the face, in mm."""
    built = results.construction
    return 1000 * built.stages[-1].face[-1][1] if built.status == "converged" else None


def aslan() -> Iterator[Row]:
    """The geometry is partly reconstructed, so only the size and the trend of the figures can agree."""
    yield Row("Aslan, model 1", "phi-c", ASLAN, 1.053, run(shipped("aslan/model-1"), "phi_c").phi_c.fs, 1.00, 1.12)
    wall, stiffer, more = (run(shipped(f"aslan/model-{n}"), ["construction", "limit", "phi_c"]) for n in (2, 3, 4))
    moved, fs = _top_of_face(wall), wall.phi_c.fs
    yield Row("Aslan, model 2", "phi-c", ASLAN, 1.33, fs, 1.25, 1.48)
    yield Row("Aslan, model 2", "top of the face, mm", ASLAN, 29, moved, 10, 100)
    yield Row("Aslan, model 3", "phi-c", ASLAN, 1.35, stiffer.phi_c.fs, 1.25, 1.48)
    yield Row(
        "Aslan, model 3", "top of the face, mm; under model 2's", ASLAN, 21, _top_of_face(stiffer), 10, moved or 0
    )
    yield Row("Aslan, model 4", "phi-c", ASLAN, 1.40, more.phi_c.fs, 1.25, 1.48)
    # The gain is no larger than phi-c's own wavering, so the limit analysis is the one to show it.
    gain = more.limit.fs / wall.limit.fs
    yield Row("Aslan, model 4", "limit analysis, over model 2's", ASLAN, 1.40 / 1.33, gain, 1.0, 1.1)


def tiered_wall() -> Iterator[Row]:
    ours = run(shipped("tiered-wall"), "phi_c").phi_c.fs
    yield Row("tiered-wall", "phi-c", "Leshchinsky and Han (2004), FLAC", 0.99, ours, 0.90, 1.10)


def insensitivity() -> Iterator[Row]:
    """The geogrid wall on twice the elements, and with interfaces ten times stiffer."""

    def figures(values: dict[str, int]) -> dict[str, float]:
        built = run(shipped("geogrid-wall").changed(values), "construction").construction
        return {"face, mm": 1000 * built.face_displacement, "Tmax, kN/m": max(level.t_max for level in built.levels)}

    def rows(change: str, values: dict[str, int], within: float) -> list[Row]:
        return [
            near("geogrid-wall", f"{quantity}; {change}", "ours on 2,500 elements", default[quantity], ours, within)
            for quantity, ours in figures(values).items()
        ]

    def listed(row: Row, reason: str, low: float, high: float) -> Row:
        return replace(row, disagreement=Disagreement(reason, low * row.reference, high * row.reference))

    # A change in the ninth digit of a unit weight moves the greatest layer load by up to 3 %, and so does another
    # machine's rounding. Each of these rows is a ratio of two such loads, so its range allows for that twice.
    default = figures({"fe.elements": 2500})
    face, load = rows("5,000 elements", {"fe.elements": 5000}, 0.10)
    yield face
    yield listed(load, "Layer loads still rise as the mesh is refined, and waver with rounding.", 0.97, 1.15)
    face, load = rows("stiffer interfaces", {"fe.elements": 2500, "fe.interface_stiffness": 10}, 0.03)
    yield face
    yield listed(load, "Layer loads waver with rounding by more than this tolerance.", 0.91, 1.03)


CASES = [aslan, tiered_wall, insensitivity]
