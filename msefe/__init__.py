"""Mechanically stabilized earth walls: code checks, slices and finite elements from one description.

The names in `__all__` are the public interface. Everything in the submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from msefe.version import VERSION

if TYPE_CHECKING:
    from msefe.api.runs import Results, load_results, run
    from msefe.api.studies import StudyResults, run_study
    from msefe.errors import InputError, SetupError
    from msefe.model.reading.files import load
    from msefe.model.schema import Model
    from msefe.study.definition import Study, load_study

__version__ = VERSION
__all__ = [
    "InputError",
    "Model",
    "Results",
    "SetupError",
    "Study",
    "StudyResults",
    "load",
    "load_results",
    "load_study",
    "run",
    "run_study",
]

# Each name is imported on first use, so that `msefe --help` waits for none of them.
_HOMES = {
    "InputError": "errors",
    "Model": "model.schema",
    "Results": "api.runs",
    "SetupError": "errors",
    "Study": "study.definition",
    "StudyResults": "api.studies",
    "load": "model.reading.files",
    "load_results": "api.runs",
    "load_study": "study.definition",
    "run": "api.runs",
    "run_study": "api.studies",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'msefe' has no attribute {name!r}")
    return getattr(import_module(f"msefe.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
