"""Floods and drawdowns: the hand checks and the factors of safety again, on a model derived for each case."""

from msefe.analysis.declaration import Analysis


def is_repeated(analysis: Analysis) -> bool:
    """Return whether an analysis runs again in each water case."""
    return analysis.name == "design" or analysis.of_stability


ANALYSIS = Analysis(
    "water_cases",
    "analysis of the water cases",
    follows=lambda model, chosen: bool(model.water_cases) and any(map(is_repeated, chosen)),
    needs_section=False,
)
