"""What the comparison of the methods reports, under the key `comparison`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Factor:
    """One method's factor of safety. `method` is a slice method's name, "limit", "limit_davis" or "phi_c"."""

    method: str
    label: str  # for a table
    status: str
    fs: float | None
    mechanism: str | None = None
    local_fs: float | None = None
    can_govern: bool = True  # False for a method that is shown for reference only


@dataclass(frozen=True)
class Difference:
    """Why `method` differs from `reference`. `share` is its factor over the reference's, less 1.

    causes : of "mechanism", "surface_shape", "flow_rule", "facing", "mesh", "interslice_forces", "direct_sliding",
        "tension" and "force_direction". Empty where none was found, and `text` then says so.
    """

    method: str
    reference: str
    share: float
    causes: tuple[str, ...]
    text: str


@dataclass(frozen=True)
class Comparison:
    """The factors side by side. `governing` is the `method` whose factor `fs` should be used.

    `findings` are whole sentences, the weightiest first. `required` and `passes` are None without a wall's code.
    """

    factors: tuple[Factor, ...]
    governing: str | None
    fs: float | None
    required: float | None
    passes: bool | None
    differences: tuple[Difference, ...]
    findings: tuple[str, ...]
