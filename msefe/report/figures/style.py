"""The look of every figure. Draw and save inside `with styled():`; pyplot and the user's own settings stay untouched.

Text is never mathtext, so a name may hold `$`. A logarithmic axis therefore needs `plain_ticks`.
"""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which the colour-blind can tell apart. Dashes and markers do the same in grey print.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
INK, GREY, FAINT = "#1c2430", "#667080", "#dde1e7"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, GREY)
DASHES = ("-", (0, (5, 2)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1.3)), (0, (9, 2)), (0, (4, 1, 1, 1, 1, 1)), (0, (2.5, 2.5)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X")

WIDTH = 7.2  # inches: the text width of the printed report
DPI = 170

SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "font.size": 8.5,
    "figure.dpi": DPI,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "hatch.linewidth": 0.4,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handlelength": 2.8,
    "svg.fonttype": "none",
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
    **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), GREY),
    **dict.fromkeys(("xtick.major.width", "ytick.major.width"), 0.6),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize"), 8),
}

# matplotlib's settings are global, so one thread draws at a time.
_DRAWING = threading.RLock()


@contextmanager
def styled() -> Iterator[None]:
    """Apply the style, on top of matplotlib's defaults, until the block ends."""
    import matplotlib
    from matplotlib.rcsetup import cycler

    with _DRAWING, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(SETTINGS)
        matplotlib.rcParams["axes.prop_cycle"] = cycler(color=COLOURS)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_figure(height: float = 4.2, width: float = WIDTH, layout: Any = None) -> "Figure":
    """Return an empty figure, in inches. `layout="constrained"` places its axes, at twice the time to draw."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    figure = Figure((width, height), layout=layout)
    FigureCanvasAgg(figure)
    return figure


def series(index: int) -> dict[str, Any]:
    """Return the colour, dash and marker of a chart's `index`-th line, as arguments of `plot`."""
    i = index % len(COLOURS)
    marker = MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]  # shifts once the colours repeat
    return {"color": COLOURS[i], "linestyle": DASHES[i], "marker": marker}


def plain_ticks(axis: "Axis") -> None:
    """Label a logarithmic axis with plain numbers."""
    from matplotlib.ticker import NullFormatter

    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def png(figure: "Figure") -> bytes:
    """Return a figure as the bytes of a PNG file. A palette makes it a third of the size, and quicker to write."""
    from PIL import Image

    canvas: Any = figure.canvas
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(physical=True), canvas.buffer_rgba()).convert("RGB")
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    image.putpalette([255 if level > 252 else level for level in image.getpalette() or ()])  # white stays white
    out = io.BytesIO()
    image.save(out, "png", compress_level=4, dpi=(figure.dpi, figure.dpi))
    return out.getvalue()
