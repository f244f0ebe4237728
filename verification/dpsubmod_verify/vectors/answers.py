"""This package's answer to each kind of case, from the code that users run."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from dpsubmod import InputError, calibrate
from dpsubmod.algorithms.dummies import Dummy
from dpsubmod.extensions import Extension, SampledExtension
from dpsubmod.extensions.sampled import algorithm_1_samples, algorithm_2_samples
from dpsubmod.files.instance import Instance, parse_instance
from dpsubmod.privacy.exponential_mechanism import log_probabilities
from dpsubmod.runs.gains import exact_extension
from dpsubmod.runs.problem import number_of_rounds
from dpsubmod_verify.law import Pick, body_of, exact_law, replay
from dpsubmod_verify.law.json_form import law_to_json
from dpsubmod_verify.law.replay import rounding_law
from dpsubmod_verify.vectors.instances import Json

_WHOLE = ("rounds", "rank", "n")
# These answers list every independent set, and walk every outcome of the rounding.
_MOST_ELEMENTS, _MOST_PICKS = 16, 12


def answer(case: Mapping[str, Any]) -> Json:
    """What belongs in the case's "expected", worked out from its "kind" and "input" alone.

    Raises:
        InputError: If the input has no answer, or one that is too large to work out.
    """
    # The schema lets a whole number be written as 3.0.
    given = {key: int(value) if key in _WHOLE else value for key, value in case["input"].items()}
    try:
        return _ANSWERS[case["kind"]](given)
    except OverflowError:
        raise InputError("a number is too large for floating point") from None


def _parameters(given: Json) -> Json:
    T = number_of_rounds(eta=given["eta"])
    line_3 = algorithm_1_samples if given["algorithm"] == "continuous-greedy" else algorithm_2_samples
    guarantee = calibrate(algorithm=given["algorithm"], epsilon=given["epsilon"], delta=given["delta"])
    s = line_3(rank=given["rank"], rounds=T, n=given["n"], gamma=given["gamma"])
    return {"rounds": T, "epsilon0": guarantee.epsilon0, "samples": s}


def _accounting(given: Json) -> Json:
    guarantee = calibrate(**given)
    return {"epsilon0": guarantee.epsilon0, "keep_probability": guarantee.keep_probability}


def _matroid(given: Json) -> Json:
    matroid = parse_instance(given["instance"]).matroid
    if len(matroid.elements) > _MOST_ELEMENTS:
        raise InputError(f"the independent sets are listed for at most {_MOST_ELEMENTS} elements")
    sets = [[u for u in matroid.elements if u in S] for S in matroid.independent_sets()]
    return {"rank": matroid.rank, "independent_sets": sets}


def _mechanism(given: Json) -> Json:
    logs = log_probabilities(given["scores"], given["epsilon0"], given["bound"])
    return {"probabilities": {u: math.exp(log) for u, log in logs.items()}}


def _extension(given: Json) -> Json:
    problem = parse_instance(given["instance"])
    return {"value": _F_or_G(problem, given).value(_point(given["y"], problem))}


def _path(given: Json) -> Json:
    problem = parse_instance(given["instance"])
    body = body_of(given["algorithm"], _F_or_G(problem, given), problem.matroid, **_settings(given))
    path = replay(body, given["picks"])
    return {"steps": list(map(_step, path.picks)), "y": {u: float(h) for u, h in path.value.y.items()}}


def _step(pick: Pick) -> Json:
    real = [u for u in pick.scores if not isinstance(u, Dummy)]
    chances = pick.probabilities
    return {
        "gains": {u: pick.scores[u] for u in real},
        "probabilities": {u: chances[u] for u in real},
        "dummy_probability": math.fsum(p for u, p in chances.items() if isinstance(u, Dummy)),
    }


def _law(given: Json) -> Json:
    problem = parse_instance(given["instance"])
    G = _F_or_G(problem, given)
    law = exact_law(problem.objective, problem.matroid, algorithm=given["algorithm"], G=G, **_settings(given))
    document = law_to_json(law)
    # Valid roundings can differ in the sets' law, so a case asks for it only where they cannot.
    if not given.get("outputs"):
        del document["outputs"]
    return document


def _rounding(given: Json) -> Json:
    problem, picks = parse_instance(given["instance"]), given["picks"]
    if len(picks) * max(problem.matroid.rank, 1) > _MOST_PICKS:
        raise InputError(f"the rounding is worked out for at most {_MOST_PICKS} picks")
    F = exact_extension(problem.objective)
    body = body_of(given["algorithm"], F, problem.matroid, epsilon0=0, rounds=len(picks))
    extension = F.value(replay(body, picks).value.y)
    sets = rounding_law(body, picks)
    marginals = {u: math.fsum(p for S, p in sets.items() if u in S) for u in problem.matroid.elements}
    return {"marginals": marginals, "extension": extension}


def _settings(given: Json) -> Json:
    return {key: given[key] for key in ("epsilon0", "rounds", "dummies")}


def _F_or_G(problem: Instance, given: Json) -> Extension:
    if "vectors" not in given:
        return exact_extension(problem.objective)
    return SampledExtension(problem.objective, [_point(r, problem).values() for r in given["vectors"]])


def _point(coordinates: Json, problem: Instance) -> dict[Any, float]:
    if set(coordinates) != set(problem.objective.elements):
        raise InputError("y and each vector need one coordinate for each element, and no others")
    return {u: coordinates[str(u)] for u in problem.objective.elements}


_ANSWERS: dict[str, Callable[[Json], Json]] = {
    "parameters": _parameters,
    "accounting": _accounting,
    "matroid": _matroid,
    "mechanism": _mechanism,
    "extension": _extension,
    "path": _path,
    "law": _law,
    "rounding": _rounding,
}
