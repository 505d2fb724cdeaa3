"""From pullout tests to calibrated models: the published ones as they stand, and new fits beside them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from msefe.calibration import fitting
from msefe.calibration.bias import GRID_LOAD, Bias, ReliabilityTarget, bias_of
from msefe.calibration.measurements import MOST_PROBLEMS, Measurement, Measurements, rows_named
from msefe.errors import InputError, refuse
from msefe.model.pullout import COEFFICIENTS
from msefe.model.units import Force, Length, Stress, UnitWeight
from msefe.site.reinforcement import taylor
from msefe.site.reinforcement.pullout_forms import FORMS, BuriedElement, Floats, Np_of_F, Nq_of_F, code_grid
from msefe.site.reinforcement.pullout_laws import TITLES

FORMAT = 1
# The published models that suit any welded element, and have no coefficients to give.
GENERAL_MODELS = ("peterson_anderson", "jewell", "bergado", "yu_bathurst")
CURVE_POINTS = 25
LEAST_F = 1e-3  # a fit that runs down to nothing still gives a finite bias, and a plainly bad one
TAYLOR_PHI = math.radians(44)  # of the sand in Taylor's tests
MODEL_TITLES = {
    "aashto": "FHWA and AASHTO default",
    **{name: TITLES[name] for name in GENERAL_MODELS},
    **{f"taylor_{form}": f"Taylor's {TITLES[form]}" for form in taylor.FORMS},
    **{f"fit_{form}": f"Fitted {TITLES[form]}" for form in taylor.FORMS},
}


@dataclass(frozen=True)
class ModelResult(Bias):
    """`rank` counts from 1 for the least `error`, among the models that cover every test of the set."""

    title: str
    rank: int | None
    coefficients: Mapping[str, float] | None  # of one configuration


@dataclass(frozen=True)
class TestResult:
    """One test, with each model's calculated load: `left_out` from a fit to the other tests."""

    test: str
    row: int
    configuration: str
    depth: Length
    sigma_v: Stress
    measured: Force
    F: float
    Nq: float
    Np: float
    calculated: Mapping[str, Force]
    left_out: Mapping[str, Force]


@dataclass(frozen=True)
class ConfigurationResult:
    """One configuration. `curves` holds each model's F at `curve_depths`, and `chosen` names the fit for a wall."""

    tests: int
    wire_diameter: Length
    width: Length
    transverse_spacing: Length
    embedment: Length  # the longest
    single_wire: bool
    tested_stress: tuple[Stress, Stress]
    taylor_configuration: str | None
    models: Mapping[str, ModelResult]
    chosen: str | None
    resistance_factor: float | None  # for `chosen`: the least of its own, the pooled one and 1
    curve_depths: tuple[Length, ...]
    curves: Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class Calibration:
    """What `msefe pullout` gives. `models` pools all tests, each against its own configuration's coefficients."""

    format: int
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]
    columns: Mapping[str, str]
    unused_columns: tuple[str, ...]
    passed_over: tuple[str, ...]
    unit_weight: UnitWeight
    reliability: ReliabilityTarget
    ranking: tuple[str, ...]
    models: Mapping[str, ModelResult]
    configurations: Mapping[str, ConfigurationResult]
    tests: tuple[TestResult, ...]


class _Prediction(NamedTuple):
    """One model's loads for one configuration's tests."""

    measured: Floats
    calculated: Floats
    left_out: Floats | None
    coefficients: Mapping[str, float] | None = None
    curve: tuple[float, ...] = ()


def calibrate(
    table: Measurements, reliability: ReliabilityTarget, phi: float | None = None, form: str | None = None
) -> Calibration:
    """Compare every model with the tests. `phi` is the soil's, in radians; `form` is the fit to choose for a wall."""
    if phi is not None and "phi" in table.columns:
        raise refuse("--phi", f"the table gives the friction angle already, in column {table.columns['phi']}")
    groups: dict[str, list[Measurement]] = {}
    for test in table.tests:
        groups.setdefault(test.configuration, []).append(test)
    elements_of = {name: _elements(tests, table.unit_weight, phi or TAYLOR_PHI) for name, tests in groups.items()}
    predictions = {name: _predictions(tests, elements_of[name], table.unit_weight) for name, tests in groups.items()}
    unfitted = [
        (f"{rows_named([test.row for test in groups[name]])}, column {table.columns['sigma_v']}", cause)
        for name, elements in elements_of.items()
        if (cause := _too_few(name, elements))
    ]
    pooled = _results(_pooled(list(predictions.values())), reliability)
    if not any(name.startswith("fit_") for name in pooled):
        raise InputError(unfitted[:MOST_PROBLEMS])
    configurations = {
        name: _configuration(tests, elements_of[name], predictions[name], pooled, reliability, form)
        for name, tests in groups.items()
    }
    tests = [row for name in groups for row in _test_results(groups[name], elements_of[name], predictions[name])]
    ranks = {name: model.rank for name, model in pooled.items() if model.rank}
    not_fitted = [f"In {key}: {cause}." for key, cause in unfitted]
    return Calibration(
        format=FORMAT,
        warnings=(*table.warnings, *not_fitted, *_warnings(configurations, reliability)),
        assumptions=_assumptions(phi is None and "phi" not in table.columns, configurations),
        columns=table.columns,
        unused_columns=table.unused_columns,
        passed_over=table.passed_over,
        unit_weight=table.unit_weight,
        reliability=reliability,
        ranking=tuple(sorted(ranks, key=lambda name: ranks[name])),
        models=pooled,
        configurations=configurations,
        tests=tuple(sorted(tests, key=lambda test: test.row)),
    )


def _elements(tests: list[Measurement], unit_weight: float, phi: float) -> BuriedElement:
    """Return the tested elements as arrays, each at the depth that its stress stands for."""
    rows = [(t.sigma_v / unit_weight, t.sigma_v, t.phi or phi, t.w, t.d, t.St, max(1, t.Le / t.St)) for t in tests]
    return BuriedElement(*np.array(rows).T)


def _curve_depths(elements: BuriedElement) -> Floats:
    return np.linspace(elements.z.min(), elements.z.max(), CURVE_POINTS)


def _tested_by_taylor(test: Measurement) -> taylor.Configuration | None:
    return taylor.matching(test.d, test.w, test.St, test.single_wire)


def _predictions(tests: list[Measurement], elements: BuriedElement, unit_weight: float) -> dict[str, _Prediction]:
    """Return the loads by every model that applies to one configuration."""
    P, F = np.array([(test.load, test.F) for test in tests]).T
    # The curves are drawn for the mean element, over the tested depths.
    z = _curve_depths(elements)
    means = BuriedElement(*(np.full(len(z), np.mean(values)) for values in elements))
    on_curve = means._replace(z=z, sigma_v=z * unit_weight)

    def predict(form: str, coefficients: tuple[float, ...] = (), gamma: float = unit_weight) -> _Prediction:
        """`gamma` is the unit weight with which the coefficients were fitted."""
        equation: Any = code_grid if form == "aashto" else FORMS[form]
        at_tests, curve = (equation(at._replace(z=at.sigma_v / gamma), *coefficients) for at in (elements, on_curve))
        named = dict(zip(COEFFICIENTS[form], coefficients, strict=True)) if coefficients else None
        return _Prediction(P, P / F * np.maximum(at_tests, LEAST_F), None, named, tuple(curve))

    found = {name: predict(name) for name in ("aashto", *GENERAL_MODELS)}
    if taylors := _tested_by_taylor(tests[0]):
        for form in taylor.FORMS:
            found[f"taylor_{form}"] = predict(form, taylors.coefficients[form], taylor.UNIT_WEIGHT)
    for form in taylor.FORMS:
        if not fitting.tests_needed(form, elements):
            unseen = P / F * np.maximum(fitting.left_out(form, elements, F), LEAST_F)
            found[f"fit_{form}"] = predict(form, fitting.fit(form, elements, F))._replace(left_out=unseen)
    return found


def _too_few(name: str, elements: BuriedElement) -> str | None:
    """Return why some form cannot be fitted to a configuration, or None if all can."""
    needs = [f"{TITLES[form]} needs {need}" for form in taylor.FORMS if (need := fitting.tests_needed(form, elements))]
    count, levels = len(elements.z), fitting.stress_levels(elements.sigma_v)
    has = f"{count} {'tests' if count > 1 else 'test'} at {levels} {'stresses' if levels > 1 else 'stress'}"
    return f"{name} has {has}, too few for a fit: {'; '.join(needs)}" if needs else None


def _pooled(configurations: list[dict[str, _Prediction]]) -> dict[str, _Prediction]:
    """Return each model's loads for the tests of all configurations together."""
    pooled = {}
    for name in MODEL_TITLES:
        if parts := [models[name] for models in configurations if name in models]:
            unseen = [part.left_out for part in parts if part.left_out is not None]
            pooled[name] = _Prediction(
                np.concatenate([part.measured for part in parts]),
                np.concatenate([part.calculated for part in parts]),
                np.concatenate(unseen) if unseen else None,
            )
    return pooled


def _results(predictions: dict[str, _Prediction], reliability: ReliabilityTarget) -> dict[str, ModelResult]:
    biases = {name: bias_of(p.measured, p.calculated, p.left_out, reliability) for name, p in predictions.items()}
    # A configuration that is too small for any fit does not keep the fits from being ranked.
    most = max((bias.tests for name, bias in biases.items() if name.startswith("fit_")), default=0)
    errors = {name: bias.error for name, bias in biases.items() if bias.error is not None and bias.tests >= most}
    best_first = sorted(errors, key=lambda name: round(errors[name], 6))  # so that rounding cannot break a tie
    ranks = {name: rank for rank, name in enumerate(best_first, 1)}
    return {
        name: ModelResult(
            **vars(bias), title=MODEL_TITLES[name], rank=ranks.get(name), coefficients=predictions[name].coefficients
        )
        for name, bias in biases.items()
    }


def _configuration(
    tests: list[Measurement],
    elements: BuriedElement,
    predictions: dict[str, _Prediction],
    pooled: dict[str, ModelResult],
    reliability: ReliabilityTarget,
    form: str | None,
) -> ConfigurationResult:
    """Return one configuration's results. Its form is chosen on the `pooled` tests, since its own are too few."""
    models = _results(predictions, reliability)
    fits = [name for name in models if name.startswith("fit_") and form in (None, name.removeprefix("fit_"))]
    chosen = min(fits, key=lambda name: pooled[name].error or math.inf, default=None)
    factor = None
    if chosen and (own := models[chosen].resistance_factor):
        factor = min(own, pooled[chosen].resistance_factor or own, 1.0)
    first = tests[0]
    taylors = _tested_by_taylor(first)
    return ConfigurationResult(
        tests=len(tests),
        wire_diameter=first.d,
        width=first.w,
        transverse_spacing=first.St,
        embedment=max(test.Le for test in tests),
        single_wire=all(test.single_wire for test in tests),
        tested_stress=(float(elements.sigma_v.min()), float(elements.sigma_v.max())),
        taylor_configuration=taylors.name if taylors else None,
        models=models,
        chosen=chosen,
        resistance_factor=factor,
        curve_depths=tuple(_curve_depths(elements)),
        curves={name: prediction.curve for name, prediction in predictions.items()},
    )


def _test_results(
    tests: list[Measurement], elements: BuriedElement, predictions: dict[str, _Prediction]
) -> list[TestResult]:
    return [
        TestResult(
            test=test.name,
            row=test.row,
            configuration=test.configuration,
            depth=float(elements.z[i]),
            sigma_v=test.sigma_v,
            measured=test.load,
            F=test.F,
            Nq=Nq_of_F(test.F, test.d, test.St),
            Np=Np_of_F(test.F, test.d, test.St),
            calculated={name: float(p.calculated[i]) for name, p in predictions.items()},
            left_out={name: float(p.left_out[i]) for name, p in predictions.items() if p.left_out is not None},
        )
        for i, test in enumerate(tests)
    ]


def _warnings(configurations: Mapping[str, ConfigurationResult], reliability: ReliabilityTarget) -> list[str]:
    found = ["A fit is a mean, not a lower bound. It holds for the tested soil, element and stresses."]
    if (reliability.load_bias, reliability.load_cov) == GRID_LOAD:
        found.append(
            "The load's bias and COV are defaults for steel grids, and unconfirmed: set --load-bias and --load-cov."
        )
    chosen = {name: c.models[c.chosen] for name, c in configurations.items() if c.chosen}
    if failed := [name for name, model in chosen.items() if model.accepted is False]:
        found.append(f"The chosen fit fails an acceptance test for {', '.join(failed)}.")
    if no_factor := [name for name in chosen if configurations[name].resistance_factor is None]:
        found.append(f"Too few tests can be left out to calibrate a resistance factor for {', '.join(no_factor)}.")
    if others := [name for name, c in configurations.items() if not c.taylor_configuration]:
        whom = "these elements" if len(others) == len(configurations) else ", ".join(others)
        found.append(f"Taylor did not test {whom}, so his published coefficients are not applied there.")
    return found


def _assumptions(phi_assumed: bool, configurations: Mapping[str, ConfigurationResult]) -> tuple[str, ...]:
    found = ["A test's depth is its vertical stress over the unit weight."]
    if phi_assumed:
        found.append(
            "Peterson and Anderson, Jewell and Bergado take φ = 44°, that of Taylor's sand; set it with --phi."
        )
    if any(c.taylor_configuration for c in configurations.values()):
        found.append(
            "Taylor's models keep their published coefficients. On his own tests their figures are in-sample, "
            "and so flatter them beside the fits, which are ranked with each test left out."
        )
    return tuple(found)
