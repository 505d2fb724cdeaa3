"""The 18 two-wire configurations of T. P. Taylor (2018), PhD dissertation, University of Texas at Arlington.

The coefficients are those of his Tables 4-21 to 4-24, but for three sets that are taken from his own calculated
loads instead: RE1 of MW71-200x300, and RE3 of MW71-100x150 and MW71-200x150. Those of the power law are recovered from
the calculated loads of his Tables 4-3 to 4-20; that of MW45-50x150 is a fit to the tests, since Table 4-15 repeats
another table.
"""

from typing import NamedTuple

from msefe.model.units import FT, INCH

UNIT_WEIGHT = 19.636  # kN/m³: a test's depth is its σv over this
LEAST_STRESS = 6.0  # kPa: the least σv of the tests
# Nominal metric sizes lie 1.6 % from the inch sizes that he tested.
SAME_SIZE = 0.03
# A width, in m, between that of the narrowest specimens and those whose welds broke.
WELDS_BROKE_ABOVE = 0.075

_TABLE = {
    # name: RE1 (a, b), RE2 (F0, A, b), RE3 (Fmax, F1, Fmin), Yu (a, b), power (a, b), deepest test in m
    "MW71-50x300": ((6.17, 0.178), (2.00, 4.50, 0.38), (6.00, 4.00, 2.50), (145, 0.263), (8.0, 0.70), 6.1),
    "MW71-100x300": ((3.00, 0.192), (1.25, 2.25, 0.75), (3.50, 2.00, 1.25), (69, 0.288), (9.0, 0.70), 6.1),
    "MW71-200x300": ((1.957, 0.250), (0.70, 1.50, 0.75), (2.00, 1.00, 0.75), (42, 0.338), (10.0, 0.70), 6.1),
    "MW71-50x150": ((4.86, 0.164), (2.33, 3.54, 0.81), (5.00, 3.50, 2.25), (59, 0.274), (7.0, 0.75), 6.1),
    "MW71-100x150": ((2.73, 0.122), (1.45, 1.55, 0.55), (3.00, 2.00, 1.50), (35, 0.198), (9.0, 0.75), 6.1),
    "MW71-200x150": ((2.39, 0.215), (0.86, 2.25, 0.99), (2.00, 1.00, 0.75), (26, 0.380), (11.0, 0.75), 6.1),
    "MW71-50x1W": ((8.78, 0.268), (1.78, 7.40, 0.48), (8.50, 5.00, 2.50), (83, 0.386), (10.0, 0.60), 6.1),
    "MW71-100x1W": ((5.15, 0.288), (1.52, 4.38, 0.89), (5.00, 2.50, 1.50), (48, 0.403), (11.5, 0.60), 6.1),
    "MW71-200x1W": ((2.23, 0.199), (0.90, 1.46, 0.55), (2.50, 1.50, 1.00), (27, 0.318), (13.0, 0.60), 6.0),
    "MW45-50x300": ((6.25, 0.261), (1.54, 5.39, 0.65), (6.00, 3.00, 1.50), (149, 0.405), (7.5, 0.60), 9.1),
    "MW45-100x300": ((2.60, 0.176), (1.11, 1.75, 0.68), (2.75, 1.50, 1.00), (74, 0.271), (7.5, 0.75), 6.1),
    "MW45-200x300": ((2.04, 0.332), (0.70, 1.53, 0.92), (2.00, 1.00, 0.50), (49, 0.360), (10.0, 0.65), 3.0),
    "MW45-50x150": ((3.67, 0.127), (1.88, 2.06, 0.52), (4.00, 2.50, 2.00), (57, 0.202), (5.68, 0.80), 6.1),
    "MW45-100x150": ((3.25, 0.190), (1.50, 1.55, 0.55), (3.00, 1.75, 1.50), (49, 0.253), (9.0, 0.75), 4.6),
    "MW45-200x150": ((2.08, 0.221), (0.74, 1.45, 0.54), (2.00, 1.00, 0.75), (29, 0.278), (11.5, 0.70), 4.6),
    "MW45-50x1W": ((7.24, 0.265), (2.06, 6.95, 0.63), (8.00, 4.00, 2.25), (98, 0.402), (9.5, 0.60), 6.1),
    "MW45-100x1W": ((5.64, 0.298), (1.63, 4.89, 0.94), (5.00, 2.50, 1.50), (65, 0.414), (13.0, 0.60), 6.1),
    "MW45-200x1W": ((2.33, 0.373), (0.52, 2.04, 0.72), (2.50, 1.00, 0.50), (26, 0.435), (10.0, 0.60), 4.6),
}
FORMS = ("re1", "re2", "re3", "yu", "power")


class Configuration(NamedTuple):
    """One specimen, in m. Those with a single transverse wire (1W) were embedded for 1 ft, the others for 4 ft."""

    name: str
    d: float  # diameter of the wires
    w: float  # width
    St: float  # spacing of the transverse wires
    single_wire: bool
    deepest: float  # the depth that its greatest σv stands for
    coefficients: dict[str, tuple[float, ...]]

    @property
    def Le(self) -> float:
        """The embedded length."""
        return FT if self.single_wire else 4 * FT

    def has_size(self, d: float, w: float, St: float) -> bool:
        """Return whether an element has this specimen's dimensions, within `SAME_SIZE`."""
        return all(abs(given / own - 1) <= SAME_SIZE for given, own in ((d, self.d), (w, self.w), (St, self.St)))


def _configuration(name: str) -> Configuration:
    """A name gives the wire's size, the width and the spacing, in nominal mm: 25 to an inch."""
    wire, size = name.split("-")
    width, spacing = size.split("x")
    return Configuration(
        name=name,
        d=9.50e-3 if wire == "MW71" else 7.59e-3,
        w=int(width) / 25 * INCH,
        St=FT / 2 if spacing == "150" else FT,
        single_wire=spacing == "1W",
        deepest=_TABLE[name][5],
        coefficients=dict(zip(FORMS, _TABLE[name][:5], strict=True)),
    )


CONFIGURATIONS = {name: _configuration(name) for name in _TABLE}


def named(name: str) -> Configuration | None:
    """Return a configuration by its name, in any letter case and with a space or a hyphen."""
    plain = "-".join(name.upper().replace("_", " ").split()).replace("X", "x")
    return CONFIGURATIONS.get(plain)


def matching(d: float, w: float, St: float, single_wire: bool = False) -> Configuration | None:
    """Return the configuration of these dimensions. Taylor found no law between them, so none is interpolated."""
    return next((c for c in CONFIGURATIONS.values() if c.single_wire == single_wire and c.has_size(d, w, St)), None)
