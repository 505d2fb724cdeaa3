"""The sliding block, the regressions, and the reading of records."""

import math
import random

import numpy as np
import pytest
import tomli_w
from pytest import approx

import msefe
from design.walls import plain, results
from msefe.design.seismic.record import GroundMotion, read_motion, with_record_inline, with_record_seen_from
from msefe.design.seismic.slip import estimates, newmark, sliding_block
from msefe.model.units import GRAVITY
from msefe.study.definition import Study
from seismic.shaking import says, shaken

PULSE = [0.0, 0.6, 0.6, -0.2, -0.1, 0.0]
HEAD = "PEER NGA STRONG MOTION DATABASE RECORD\nMade up, 1/1/2000, Site G, 090\n"
AT2 = HEAD + "ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=  6, DT=   .0500 SEC\n"
BODY = "  .0000E+00  .6000E+00  .6000E+00-.2000E+00 -.1000E+00\n  .0000E+00\n"


def columns(row="{t},{a}", size=1.0):
    return "".join(row.format(t=f"{0.05 * i:.2f}", a=f"{a * size:.6f}") + "\n" for i, a in enumerate(PULSE))


def saved(folder, text, **keys):
    (folder / "quake.txt").write_text(text, "utf-8")
    model = plain({"seismic": {"kh": 0.2, "record": {"file": "quake.txt", **keys} if keys else "quake.txt"}})
    (folder / "wall.toml").write_text(tomli_w.dumps(model.to_dict()))
    return msefe.load(folder / "wall.toml")


def test_the_block_agrees_with_small_explicit_steps_on_an_uneven_record():
    rng = random.Random(3)
    times = np.cumsum([rng.uniform(0.01, 0.08) for _ in range(60)])
    record = [*(rng.uniform(-0.6, 0.6) for _ in range(50)), *[-0.3] * 10]
    fine = np.linspace(times[0], times[-1], 400_001)
    # The velocity is the running integral, less the lowest that it has been.
    free = np.cumsum((np.interp(fine, times, record) - 0.15) * GRAVITY) * (fine[1] - fine[0])
    velocity = free - np.minimum.accumulate(np.minimum(free, 0))
    assert sliding_block(times, record, 0.15)[0][-1] == approx(np.trapezoid(velocity, fine), rel=1e-3)


def test_a_block_runs_on_after_the_record_ends():
    slips, end = sliding_block([0, 0.4], [0.5, 0.5], 0.2)
    assert (slips[-1], end) == approx((0.5 * GRAVITY * 0.16 * 0.3 / 0.4, 1.0))


def test_no_slip_under_the_yield_coefficient_and_polarities_swap():
    times = [0.002 * i for i in range(9000)]
    record = [0.3 * math.sin(9 * t) + 0.1 * math.cos(18 * t) for t in times]
    still = newmark(GroundMotion(times, record), 0.401)
    assert (still.positive, still.negative) == (0, 0)
    one, other = (newmark(GroundMotion(times, [sign * a for a in record]), 0.15) for sign in (1, -1))
    assert (one.positive, one.negative) == (other.negative, other.positive)
    assert one.negative > one.positive > 0
    assert len(one.history) < 1600
    assert min(row[1] for row in one.history) == min(record)


def test_regressions_by_hand():
    jibson, ambraseys, nchrp = estimates(0.1, 0.4, pgv=0.254)
    assert 100 * jibson.displacement == approx(10 ** (0.215 + math.log10(0.75**2.341 * 0.25**-1.438)))
    assert 100 * ambraseys.upper == approx(10 ** (1.2 + math.log10(0.75**2.53 * 0.25**-1.09)))
    log = -1.51 - 0.74 * math.log10(0.25) + 3.27 * math.log10(0.75) - 0.8 * math.log10(0.4) + 1.59
    assert (nchrp.displacement / 0.0254, nchrp.confirmed) == (approx(10**log), False)
    assert [one.displacement for one in estimates(0.5, 0.4, 0.3)] == [0, 0, 0]


def test_without_a_record_a_regression_gives_the_slip():
    slip = shaken({"pga": 0.7, "s1": 1.5, "tolerable_slip": "5 mm"}).seismic.slip
    assert slip.displacement == max(one.displacement for one in slip.estimates[:2]) < slip.estimates[2].displacement
    assert slip.passes is False
    assert says(shaken({"kh": 0.5}), "give seismic.pga or seismic.record")


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (AT2 + BODY, {}),
        (AT2.replace("NPTS=  6, DT=   .0500 SEC", "6   0.05   NPTS, DT") + BODY, {}),
        ("\ufefftime (s),acc (g)\r\n" + columns(), {}),
        ("1999 Made up\n# units: cm/s²\n" + columns("{t}\t{a}", 100 * GRAVITY), {}),
        ("t;a [m/s^2]\n" + columns("{t};{a};", GRAVITY).replace(".", ","), {}),
        (columns("  {t}   {a}").replace(".", ","), {"unit": "G"}),
        (columns('"{t}","{a}"', 100 * GRAVITY), {"unit": "gal"}),
        ('t,a (g)\n0,0\n"0,05","0,6"\n"0,1","0,6"\n"0,15","-0,2"\n"0,2","-0,1"\n"0,25",0\n', {}),
        ("sep=;\nt;a (g)\n" + columns("{t};{a}"), {}),
        (columns("{a}", 0.5), {"unit": "g", "time_step": 0.05, "scale": 2}),
        ("time (ms), acc (g)\n" + "".join(f"{50 * i}, {a}\n" for i, a in enumerate(PULSE)), {}),
    ],
)
def test_a_record_reads_alike_in_every_form(tmp_path, text, keys):
    model = saved(tmp_path, text, **keys)
    for motion in (read_motion(model), read_motion(msefe.Model(**with_record_inline(model).to_dict()))):
        assert motion.accelerations == approx(PULSE, abs=1e-6)
        assert motion.times == approx([0.05 * i for i in range(6)])


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (AT2 + BODY[:-12], {}, "truncated: its header promises 6 accelerations, and it holds 5"),
        (AT2 + BODY[:-2], {}, "truncated: its last number"),
        (AT2 + BODY + " .1E+00", {}, "holds 7 numbers"),
        (AT2.replace("ACCELERATION", "VELOCITY").replace("OF G", "OF CM/S") + BODY, {}, "holds velocities"),
        (AT2 + BODY, {"unit": "m/s2"}, "states that it is in g"),
        (AT2 + BODY, {"time_step": 0.01}, "has times of its own"),
        (columns(), {}, "does not state its unit"),
        (columns() + "0.30", {"unit": "g"}, "may be truncated"),
        (columns() + "0.25,0.1", {"unit": "g"}, "line 7: the time"),
        ("NaN,0\n" + columns(), {"unit": "g"}, "line 1: 'NaN' is no number"),
        (columns("{t},{a},{a}"), {"unit": "g"}, "3 columns"),
        (columns("{a}"), {"unit": "g"}, "time_step"),
        (columns(size=GRAVITY), {"unit": "g"}, "is its unit really g"),
        (columns() + "0.3,1e999", {"unit": "g"}, "more than any earthquake"),
        ("", {}, "no rows"),
    ],
)
def test_a_bad_record_is_refused_by_name(tmp_path, text, keys, words):
    with pytest.raises(msefe.InputError, match=rf"wall\.toml: seismic\.record: .*{words}"):
        results(saved(tmp_path, text, **keys))


def test_uneven_steps_are_integrated_as_they_are_and_said():
    record = {"unit": "g", "times": [0, 0.01, 0.4, 0.400001, 3], "accelerations": [0.6, 0.6, 0.6, 0, 0]}
    found = shaken({"kh": 0.2, "record": record})
    ky, slip = found.seismic.yield_coefficient, found.seismic.slip
    assert slip.displacement == approx(0.6 * GRAVITY * 0.16 * (0.6 - ky) / (2 * ky), rel=1e-4)
    assert (slip.method, slip.newmark.negative) == ("newmark", 0)
    assert says(found, "uneven steps")


def test_a_record_travels_with_studies_and_sized_models(tmp_path):
    model = saved(tmp_path, AT2 + BODY)
    (tmp_path / "other.txt").write_text("t, a (g)\n" + columns(size=0.5))
    study = Study(model=model, analyses=["design"], vary={"seismic.record.file": ["quake.txt", "other.txt"]})
    tasks = [study.task(case) for case in study.each_point()]
    sent = [msefe.Model(**task["model"]).changed(task["values"]) for task in tasks]
    assert [read_motion(one).peak for one in sent] == approx([0.6, 0.3])
    moved = with_record_seen_from(model, tmp_path / "sized")
    assert moved.seismic.record.file == "../quake.txt"


def test_saved_results_reopen_and_report_without_the_record(tmp_path):
    found = results(saved(tmp_path, AT2 + BODY))
    (tmp_path / "results.json").write_text(found.to_json())
    (tmp_path / "quake.txt").unlink()
    page = msefe.load_results(tmp_path).save(tmp_path / "out").read_text("utf-8")
    assert "Newmark, negative polarity" in page
    assert (tmp_path / "out" / "figures" / "newmark.png").exists()
