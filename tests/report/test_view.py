"""`msefe view`, with no screen."""

import shutil
import sys

import numpy as np
import pytest
from PIL import Image

from msefe import InputError, SetupError
from msefe.report.view.launch import NO_OPENGL, view


def test_a_screenshot_and_an_animation_need_no_screen(folder, solved, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    try:
        view(folder, field="sigma_yy", screenshot=tmp_path / "shot.png", animation=tmp_path / "film.gif")
    except SetupError as error:
        if str(error) != NO_OPENGL:
            raise
        pytest.skip("there is no EGL or OSMesa to render with")
    with Image.open(tmp_path / "shot.png") as shot, Image.open(tmp_path / "film.gif") as film:
        assert 0.2 < (np.asarray(shot) < 250).any(axis=-1).mean() < 0.9
        assert film.n_frames > len(solved.construction.stages) + 4


def test_a_renderer_that_crashes_gives_the_remedy(folder, tmp_path, monkeypatch):
    crash = tmp_path / "python"
    crash.write_text("#!/bin/sh\nkill -KILL $$\n")
    crash.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(crash))
    with pytest.raises(SetupError, match="apt-get install libegl1"):
        view(folder, screenshot=tmp_path / "shot.png")
    assert not (tmp_path / "shot.png").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_a_window_without_a_screen_points_to_the_screenshot(folder, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(SetupError, match="--screenshot"):
        view(folder)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"stage": "99"}, "the stages are 1"), ({"field": "sigma_y"}, "sigma_yy"), ({"warp": -1.0}, "--warp")],
)
def test_a_wrong_choice_is_refused(folder, options, message):
    with pytest.raises(InputError, match=message):
        view(folder, **options)


def test_a_folder_without_whole_stages_is_refused(folder, tmp_path):
    shutil.copy(folder / "results.json", tmp_path)
    with pytest.raises(InputError, match="no finite element results"):
        view(tmp_path)
    shutil.copytree(folder / "vtu", tmp_path / "vtu")
    next((tmp_path / "vtu").glob("000*.vtu")).write_text("<VTK")
    with pytest.raises(InputError, match="damaged"):
        view(tmp_path)
