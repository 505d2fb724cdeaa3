"""The unfactored loads on a block, per length of wall, with their arms about the toe (FHWA-NHI-10-024, 4.4.4)."""

import math
from typing import NamedTuple

from msefe.design.block import Block, Footing, UpperTier
from msefe.design.sheet import Sheet
from msefe.model.units import ANGLE, LENGTH, LINE_FORCE, STRESS, UNIT_WEIGHT

# Rankine's active coefficient, and Coulomb's with its term Γ. θ is the inclination of the block's back.
RANKINE = "tan(45° - {φ} / 2)^2"
_COULOMB = "sin(θ + φb)^2 / (Γ * sin(θ)^2 * sin(θ - δ))"
_GAMMA = "(1 + sqrt(sin(φb + δ) * sin(max(0, φb - δ)) / (sin(θ - δ) * sin(θ + δ))))^2"


class Load(NamedTuple):
    """A load, by the symbols that its sheet knows it by.

    force : positive down if `vertical`, else out of the wall;  arm : from the toe, or above the base
    factor : the symbol of its load factor; empty for water
    transient : a live weight, which loads the base but may not be counted on to resist
    """

    force: str
    arm: str
    factor: str
    vertical: bool
    transient: bool = False

    def formula(self, *, moment: bool, factored: bool) -> str:
        """Return the formula of the force, or of its moment about the toe."""
        force = f"{self.factor} * {self.force}" if factored and self.factor else self.force
        return f"{force} * {self.arm}" if moment else force


class Loading:
    """The static loads on a block, and the calculation sheet that finds them."""

    # The formula of the earth pressure coefficient that turns a surcharge into a thrust.
    K = "Kab"

    def __init__(self, block: Block, traffic_resists: bool = False) -> None:
        self.block, self.sheet = block, Sheet()
        self.loads: list[Load] = []
        self.thrusts: list[Load] = []  # the horizontal loads that the soil behind makes
        sheet, fill, retained = self.sheet, block.fill, block.retained
        sheet.give(LENGTH, H=block.H, L=block.L)
        sheet.give(UNIT_WEIGHT, γr=fill.unit_weight, γb=retained.unit_weight)
        sheet.give(ANGLE, φr=fill.phi, φb=retained.phi, β=block.slope.angle, ω=block.batter)
        sheet.give(STRESS, q=block.traffic, qs=block.surcharge)
        # Where the face leans, so does the block, and whatever lies on its top is set back.
        self._setback = "H * tan(ω) + " if block.batter else ""
        self._weights()
        self._earth_pressure()
        self._earth_thrust()
        if block.traffic:
            force, transient = f"{self._traffic_coefficient()} * q * h", not traffic_resists
            self._thrust("F2", force, "h / 2", "γLL", "thrust of the traffic", transient)
            self._uniform_weight("Vq", "q", "γLL", "traffic on the block")
        if block.surcharge:
            self._thrust("F3", f"{self.K} * qs * h", "h / 2", "γESh", "thrust of the dead surcharge")
            self._uniform_weight("Vs", "qs", "γES", "dead surcharge on the block")
        for footing in block.footings:
            self._footing(footing)
        for upper in block.tiers_above():
            self._upper_tier(upper)
        if block.above:
            self._thrust_from_above(block.above)
        if block.water:
            self._water(block.water.unit_weight)

    def add(
        self, symbol: str, force: str, arm: str, factor: str, meaning: str, *, vertical: bool, transient: bool = False
    ) -> Load:
        """Add a load from the formulas of its force and its arm."""
        load = Load(symbol, f"x{symbol}" if vertical else f"y{symbol}", factor, vertical, transient)
        self.sheet.let(symbol, force, LINE_FORCE, meaning)
        self.sheet.let(load.arm, arm, LENGTH, "its arm")
        self.loads.append(load)
        return load

    def _weights(self) -> None:
        """Add the weights of the block and of the backslope on it, and find h, the height of soil at the heel."""
        block, sheet, slope = self.block, self.sheet, self.block.slope
        arm = "(L + H * tan(ω)) / 2" if block.batter else "L / 2"
        self.add("V1", "γr * H * L", arm, "γEV", "weight of the block", vertical=True)
        if slope.angle and slope.rise < math.inf:
            sheet.give(LENGTH, S=slope.rise)
        if not slope.height(block.L):
            sheet.let("h", "H", LENGTH, "height of the soil at the heel")
            return
        if slope.start == 0 and slope.crest >= block.L:
            sheet.let("h", "H + L * tan(β)", LENGTH, "height of the soil at the heel")
            weight, arm = "γr * L * (h - H) / 2", "2 * L / 3"
        else:
            sheet.give(LENGTH, x0=slope.start, a=min(slope.crest, block.L) - slope.start)
            sheet.let("h", "H + a * tan(β)", LENGTH, "height of the soil at the heel; the slope runs a from x0")
            weight, arm = "γr * (h - H) * (L - x0 - a / 2)", "x0 + ((L - x0)^2 / 2 - a^2 / 6) / (L - x0 - a / 2)"
        self.add("V2", weight, self._setback + arm, "γEV", "weight of the slope on the block", vertical=True)

    def _earth_pressure(self) -> None:
        """Coulomb's coefficient, with the wall friction equal to the slope, or to a broken slope's equivalent."""
        block, sheet = self.block, self.sheet
        if "S" in sheet.values:
            sheet.let("δ", "min(β, atan(S / (2 * H)))", ANGLE, "equivalent slope I, and the inclination of the thrust")
        else:
            sheet.let("δ", "β", ANGLE, "inclination of the thrust")
        if block.retained.elastic or block.tied:
            sheet.state("Kab", 0.0, None, "rock behind, or layers tied to both faces, leave no thrust")
            return
        formula = RANKINE.format(φ="φb")
        if sheet["δ"] or block.batter:
            sheet.let("θ", "90° + ω", ANGLE, "inclination of the block's back")
            sheet.let("Γ", _GAMMA, None, "Coulomb's term")
            formula = _COULOMB
        if block.gap is not None:
            sheet.give(LENGTH, gap=block.gap)
            share = "min(1, max(0, (gap + 0.3 * H) / (H * tan(45° - φb / 2) + 0.3 * H)))"
            sheet.let("η", share, None, "share of the thrust that is left between walls back to back")
            formula = f"η * {formula}"
        sheet.let("Kab", formula, None, "active coefficient of the retained soil")

    def _earth_thrust(self) -> None:
        self._thrust("F1", "Kab * γb * h^2 / 2", "h / 3", "γEH", "earth thrust")

    def _traffic_coefficient(self) -> str:
        return self.K

    def _loading_of(self, block: Block) -> "Loading":
        """Return the loads of the same kind, static or seismic, on another block."""
        return Loading(block)

    def _thrust(self, symbol: str, force: str, height: str, factor: str, meaning: str, transient: bool = False) -> None:
        """Add a thrust on the back of the block, at δ to its normal. Both parts take one factor.

        If it is `transient`, a vertical part that acts downward may not be counted on to resist.
        """
        sheet, batter = self.sheet, self.block.batter
        if not (sheet["δ"] or batter):
            self.thrusts.append(self.add(symbol, force, height, factor, meaning, vertical=False))
            return
        sheet.let(symbol, force, LINE_FORCE, meaning)
        angle, arm = ("δ - ω", f"L + {height} * tan(ω)") if batter else ("δ", "L")
        across = self.add(f"{symbol}h", f"{symbol} * cos({angle})", height, factor, "horizontal part", vertical=False)
        self.thrusts.append(across)
        force, transient = f"{symbol} * sin({angle})", transient and sheet["δ"] > batter
        self.add(f"{symbol}v", force, arm, factor, "vertical part", vertical=True, transient=transient)

    def _uniform_weight(self, symbol: str, pressure: str, factor: str, meaning: str) -> None:
        """Add the weight of a pressure that starts at the slope's crest."""
        crest, live = self.block.slope.crest, factor == "γLL"
        if crest >= self.block.L - 1e-9:
            return
        self.sheet.give(LENGTH, xc=crest)
        force, arm = (f"{pressure} * (L - xc)", "(L + xc) / 2") if crest else (f"{pressure} * L", "L / 2")
        self.add(symbol, force, self._setback + arm, factor, meaning, vertical=True, transient=live)

    def _footing(self, footing: Footing) -> None:
        """The part of a strip load on the block weighs on it. Its shear counts on the block and the active wedge."""
        sheet, n, live = self.sheet, footing.number, footing.live
        weight_factor, thrust_factor = ("γLL", "γLL") if live else ("γES", "γESh")
        p, τ, xa, xb, r = (f"{name}{n}" for name in ("p", "τ", "xa", "xb", "r"))
        sheet.give(STRESS, **{p: footing.pressure, τ: footing.shear})
        sheet.give(LENGTH, **{xa: footing.left, xb: footing.right, r: footing.rise})
        if footing.left < self.block.L:
            force, arm = f"{p} * (min({xb}, L) - {xa})", f"{self._setback}({xa} + min({xb}, L)) / 2"
            self.add(f"Vp{n}", force, arm, weight_factor, f"strip load {n} on the block", vertical=True, transient=live)
        wedge_end = "L + h * tan(45° - φb / 2)"
        if footing.shear and footing.left < sheet.evaluate(wedge_end):
            force = f"{τ} * (min({xb}, {wedge_end}) - {xa})"
            meaning = f"shear of strip load {n} on the block and the wedge"
            self.add(f"Fs{n}", force, f"H + {r}", thrust_factor, meaning, vertical=False)
        self._footing_thrust(footing, thrust_factor)

    def _footing_thrust(self, footing: Footing, factor: str) -> None:
        """The part of a strip load behind the block, of width b, spreads at 2V:1H and pushes on the block's back.

        At depth z below the load the pressure is K p b/(b + z). It acts from where the spread meets the block's back
        down to the base, and its integral is a logarithm.
        """
        block, sheet, n = self.block, self.sheet, footing.number
        left, to_base = max(footing.left, block.L), footing.rise + block.H
        to_contact = max(2 * (left - block.L), to_base - sheet["h"])
        if footing.right - left <= 1e-9 or to_base - to_contact <= 1e-6:
            return
        b, za, zb = f"bp{n}", f"za{n}", f"zb{n}"
        sheet.state(b, footing.right - left, LENGTH, f"width of strip load {n} behind the block")
        sheet.state(za, to_contact, LENGTH, "depth below it at which its spread meets the block")
        sheet.let(zb, f"H + r{n}", LENGTH, "depth of the base below it")
        log = f"ln(({b} + {zb}) / ({b} + {za}))"
        force, arm = f"{self.K} * p{n} * {b} * {log}", f"{b} + {zb} - ({zb} - {za}) / {log}"
        self.thrusts.append(self.add(f"Fp{n}", force, arm, factor, f"thrust of strip load {n}", vertical=False))

    def _upper_tier(self, upper: UpperTier) -> None:
        """A tier above is a dead surcharge. One that starts behind the block spreads at 2V:1H onto its back."""
        n, D, Hu = upper.tier, f"D{upper.tier}", f"Hu{upper.tier}"
        self.sheet.give(LENGTH, **{D: upper.offset, Hu: upper.height})
        if upper.offset < self.block.L:
            force, arm = f"γr * {Hu} * (L - {D})", f"{self._setback}(L + {D}) / 2"
            self.add(f"Vt{n}", force, arm, "γES", f"weight of tier {n} on the block", vertical=True)
        loaded = f"max(0, h - 2 * ({D} - L))" if upper.offset > self.block.L else "h"
        self._thrust(f"Ft{n}", f"{self.K} * γb * {Hu} * {loaded}", f"{loaded} / 2", "γESh", f"thrust from tier {n}")

    def _thrust_from_above(self, upper: Block) -> None:
        """The next tier hands down the thrusts on its back, by the share of its base that lies on this block."""
        block, sheet = self.block, self.sheet
        share = min(1.0, (block.L - block.offset) / upper.L)
        if share <= 0:
            return
        above = self._loading_of(upper)
        for i, thrust in enumerate(above.thrusts, 1):
            load = Load(f"Fu{i}", f"yFu{i}", thrust.factor, vertical=False)
            meaning = f"{thrust.force} of tier {upper.tier}, times the share of its base that lies on this block"
            sheet.state(load.force, share * above.sheet[thrust.force], LINE_FORCE, meaning)
            sheet.state(load.arm, upper.y - block.y + above.sheet[thrust.arm], LENGTH, "its arm")
            self.thrusts.append(load)
            self.loads.append(load)

    def _water(self, unit_weight: float) -> None:
        """Water above the base lifts it, and pushes by as much as it stands higher behind than in front."""
        block, sheet = self.block, self.sheet
        toe = -block.H * math.tan(block.batter)
        front, behind = (max(0.0, block.water_level(x) - block.y) for x in (toe, toe + block.L))
        front, behind = min(front, sheet["h"]), min(behind, sheet["h"])
        if max(front, behind) < 1e-9:
            return
        sheet.give(UNIT_WEIGHT, γw=unit_weight)
        sheet.give(LENGTH, hw1=front, hw2=behind)
        arm = "L * (hw1 + 2 * hw2) / (3 * (hw1 + hw2))"
        self.add("U", "-γw * L * (hw1 + hw2) / 2", arm, "", "uplift, from the heads at toe and heel", vertical=True)
        if behind > front + 1e-9:
            arm = "(hw2^2 + hw1 * hw2 + hw1^2) / (3 * (hw1 + hw2))"
            self.add("Fw", "γw * (hw2^2 - hw1^2) / 2", arm, "", "net thrust of the water", vertical=False)

    def total(self, *, vertical: bool, moment: bool = False, transient: bool = False, factored: bool = True) -> str:
        """Return the formula of a sum of loads, or of their moments. Live weights count only if `transient`."""
        return " + ".join(
            load.formula(moment=moment, factored=factored)
            for load in self.loads
            if load.vertical == vertical and (transient or not load.transient)
        )
