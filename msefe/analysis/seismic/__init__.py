"""The earthquake: the other analyses repeated under kh, the yield coefficient, and the permanent slip."""

from msefe.analysis.declaration import Analysis

# The analyses that are repeated under kh, in this order, each with the module of this package that does it.
REPEATED = {
    "design": "by_hand",
    "slices": "by_slices",
    "limit": "by_limit",
    "phi_c": "by_phi_c",
    "bounds": "by_bounds",
    "construction": "by_construction",
}

ANALYSIS = Analysis(
    "seismic",
    "earthquake analysis",
    follows=lambda model, chosen: model.seismic is not None,
    needs_section=False,
    prepares=True,
)
