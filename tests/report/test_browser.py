"""The report in headless Chromium."""

import base64
import re

import numpy as np
import pytest

from msefe.model.units import FT, STRESS
from report.browser import PROGRAM, Browser
from report.walls import SOIL, TITLE

pytestmark = pytest.mark.skipif(PROGRAM is None, reason="Chromium is not on the PATH")

DRAWN = """(() => {
  const view = document.getElementById("view");
  const pixels = new Uint32Array(view.getContext("2d").getImageData(0, 0, view.width, view.height).data.buffer);
  return pixels.reduce((hash, pixel) => (Math.imul(hash, 31) + pixel) | 0, 0);
})()"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    running = Browser(tmp_path_factory.mktemp("profile"))
    yield running
    running.close()


@pytest.fixture
def tab(browser, folder):
    browser.open(folder / "report.html")
    yield browser
    assert not browser.seen("Runtime.exceptionThrown")
    assert not browser.seen("Runtime.consoleAPICalled")
    assert not browser.seen("Log.entryAdded")


def choose(tab, control, value):
    tab.run(f"""{{ const control = document.getElementById("{control}");
        control.value = "{value}"; control.dispatchEvent(new Event("change")); }}""")


def test_the_page_loads_nothing_but_itself(tab, folder):
    urls = {request["request"]["url"] for request in tab.seen("Network.requestWillBeSent")}
    assert {url for url in urls if not url.startswith("data:")} == {(folder / "report.html").as_uri()}
    assert tab.run("[...document.images].every(image => image.naturalWidth > 500)")
    assert tab.run("[document.title, document.querySelector('h1').textContent]") == [TITLE, TITLE]


def test_each_control_changes_what_is_drawn(tab):
    pictures = [tab.run(DRAWN)]
    for control, value in (
        ("field", "sigma_yy"),
        ("field", "plastic_points"),
        ("warp", 2),
        ("stage", 2),
        ("slider", 3),
    ):
        choose(tab, control, value)
        pictures.append(tab.run(DRAWN))
    for control in ("show-mesh", "show-layers", "show-slips", "zoom-in"):
        tab.run(f"document.getElementById('{control}').click()")
        pictures.append(tab.run(DRAWN))
    assert len(set(pictures)) == len(pictures)
    tab.run("document.getElementById('fit').click()")
    assert tab.run(DRAWN) == pictures[-2]


def test_every_stage_draws(tab, solved):
    pictures = set()
    for stage in range(len(solved._frames)):
        choose(tab, "stage", stage)
        pictures.add(tab.run(DRAWN))
    assert len(pictures) == len(solved._frames)


def test_the_pointer_reads_the_stress_of_the_element_under_it(tab, solved):
    choose(tab, "field", "sigma_yy")
    x, y = tab.run("""(() => { const view = document.getElementById("view"); view.scrollIntoView({block: "center"});
        const box = view.getBoundingClientRect(); return [box.x + 0.5 * box.width, box.y + 0.47 * box.height]; })()""")
    tab.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
    text = tab.run("document.getElementById('readout').textContent")
    value, soil, *point = re.match(
        r"Vertical stress \(psf\): (\S+) in (.+), at x = (\S+) ft, y = (\S+) ft", text
    ).groups()
    frame = [frame for frame in solved._frames if frame.analysis == "construction"][-1]
    a, b, c = np.moveaxis(frame.xy[frame.triangles[:, :3]] - FT * np.array(point, float), 1, 0)
    sides = [(p[:, 0] * q[:, 1] - p[:, 1] * q[:, 0]) / np.hypot(*(p - q).T) for p, q in ((a, b), (b, c), (c, a))]
    under = np.min(sides, axis=0) > -0.01  # to within a pixel
    assert soil == SOIL
    assert np.isclose(frame.cells["sigma_yy"][under] / STRESS.size("US"), float(value), rtol=0.006).any()


@pytest.mark.parametrize("width", [8.27, 8.5], ids=["A4", "Letter"])
def test_nothing_is_wider_than_the_printed_page(tab, width):
    inside = round((width - 31 / 25.4) * 96)
    tab.call("Emulation.setEmulatedMedia", media="print")
    tab.call("Emulation.setDeviceMetricsOverride", width=inside, height=1000, deviceScaleFactor=1, mobile=False)
    widest = tab.run(
        "Math.max(...[...document.querySelectorAll('table, img')].map(e => e.getBoundingClientRect().right))"
    )
    tab.call("Emulation.clearDeviceMetricsOverride")
    tab.call("Emulation.setEmulatedMedia", media="")
    assert widest <= inside + 1


def test_the_page_prints(tab):
    assert base64.b64decode(tab.call("Page.printToPDF", pageRanges="1")["data"]).startswith(b"%PDF")
