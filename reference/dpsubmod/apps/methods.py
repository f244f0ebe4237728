"""How `locate` gets from the points to the sites: by a noisy histogram, or by `maximize`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dpsubmod.algorithms.run import integral_run
from dpsubmod.apps.histogram import Histogram, weights_of
from dpsubmod.apps.sources import ProgressBar, no_progress_bar
from dpsubmod.errors import InputError, Option
from dpsubmod.files.points import Points
from dpsubmod.matroids import Matroid
from dpsubmod.objectives import FacilityLocation
from dpsubmod.privacy.choices import seed_for_part
from dpsubmod.privacy.guarantee import split
from dpsubmod.privacy.laplace import LEAST_EPSILON
from dpsubmod.runs.gate.histogram import noisy_histogram
from dpsubmod.runs.maximize import AUTO, check_settings, maximize
from dpsubmod.runs.problem import check_length
from dpsubmod.runs.result import Result
from dpsubmod.scores.all_sets import IndependentSets
from dpsubmod.siting import Siting
from dpsubmod.validation import positive_number

HISTOGRAM = "histogram"
# It is allowed a δ, and spends none.
_HISTOGRAM_TAKES = ("epsilon", "delta", "neighbours", "seed")
# The share of ε that pays for a noisy count of the people.
COUNT_SHARE = 0.03
# The count's share of this is still enough for `noisy_histogram`.
_LEAST_EPSILON = 100 * LEAST_EPSILON
_FEW_SETS = 10**4


def check_method(algorithm: str, settings: Mapping[str, Any]) -> None:
    """Refuse settings that fail on every map."""
    if algorithm == HISTOGRAM:
        for name in settings:
            if name not in _HISTOGRAM_TAKES:
                raise InputError(f"{HISTOGRAM} does not take ", Option(name), "; leave it out")
        if "epsilon" not in settings:
            raise InputError(f"{HISTOGRAM} needs ", Option("epsilon"))
        if positive_number(settings["epsilon"], "epsilon") < _LEAST_EPSILON:
            raise InputError(f"{HISTOGRAM} needs an epsilon of at least {_LEAST_EPSILON:g}")
    check_settings(AUTO if algorithm == HISTOGRAM else algorithm, settings)


def choose_sites(
    siting: Siting,
    points: Points,
    matroid: Matroid,
    prior: Points | None,
    algorithm: str,
    settings: Mapping[str, Any],
    progress_bar: ProgressBar = no_progress_bar,
    *,
    prior_is_optional: bool = False,
) -> tuple[Result, bool]:
    """One run, and whether it used the prior.

    Which method makes the run depends on public inputs, and on a noisy count that is paid for.
    """
    auto_is_free = algorithm == AUTO and set(settings) <= set(_HISTOGRAM_TAKES)

    def by_maximize(**changes: Any) -> tuple[Result, bool]:
        crowd = None if auto_is_free and prior_is_optional and _has_few_sets(matroid) else prior
        private = objective_of(siting, points, progress_bar)
        public = None if crowd is None else objective_of(siting, crowd, progress_bar)
        with progress_bar("steps") as progress:
            given = {**settings, **changes, "prior": public, "progress": progress}
            return maximize(private, matroid, algorithm=algorithm, **given), crowd is not None

    histogram = Histogram(siting, matroid)
    is_a_choice = (
        auto_is_free and float(settings["epsilon"]) >= _LEAST_EPSILON and histogram.suits_the_sites()
    )
    if algorithm != HISTOGRAM and not is_a_choice:
        return by_maximize()

    check_length(matroid)
    epsilon, seed = float(settings["epsilon"]), settings.get("seed")
    for_the_count, for_the_rest = split(epsilon, COUNT_SHARE)
    neighbours = settings.get("neighbours", "add-remove")
    # Replacing a person doubles the noise, as halving ε would.
    signal = for_the_rest / (2 if neighbours == "replace" else 1)
    place, worth = histogram.nearest_places(points.coordinates)
    with_noise = partial(
        noisy_histogram, people=_numbered(points), counts=points.counts, neighbours=neighbours
    )

    # The number of people is a histogram with one cell.
    one_cell, count_seed = np.zeros_like(place), seed_for_part(seed, "people")
    people = with_noise(one_cell, 1, weights=weights_of(worth), epsilon=for_the_count, seed=count_seed)[
        0
    ].item()
    if algorithm == AUTO and not histogram.suits_the_crowd(people, signal):
        result, used_the_prior = by_maximize(epsilon=for_the_rest)
        finding = "too many for a histogram to do best"
    else:
        coarseness = histogram.coarseness(people, signal)
        cell_of, weights = histogram.cells(coarseness), weights_of(worth, coarseness)
        counts, guarantee = with_noise(
            cell_of[place], cell_of.max() + 1, weights=weights, epsilon=for_the_rest, seed=seed
        )
        run = integral_run(histogram.choose(counts, cell_of, 1 / signal, prior), matroid.elements)
        reason = (
            f"{HISTOGRAM}: the sites are many and close together, so small cells can stand for the people"
        )
        result = replace(Result.of(run, guarantee), algorithm=HISTOGRAM, because=(reason,))
        used_the_prior, finding = prior is not None, "few enough for a histogram to do best"
    assert result.guarantee is not None
    whole = replace(result.guarantee, epsilon=epsilon)
    if algorithm == HISTOGRAM:
        return replace(result, guarantee=whole, because=()), used_the_prior
    whole = replace(whole, delta=max(whole.delta, _most_delta(settings)))
    counted = f"by a noisy count, which cost {COUNT_SHARE:.0%} of epsilon: the people are {finding}"
    return replace(result, guarantee=whole, because=(*result.because, counted)), used_the_prior


def _has_few_sets(matroid: Matroid) -> bool:
    """Whether one draw over all independent sets, which takes no prior, beats picking in turn with one."""
    return matroid.rank > 1 and IndependentSets.up_to(_FEW_SETS, matroid) is not None


def _most_delta(settings: Mapping[str, Any]) -> float:
    """The count may lead to either method, so the guarantee allows for the larger δ of the two.

    The histogram spends none. Nor does `maximize`, unless it must hide a replaced person.
    """
    delta = float(settings.get("delta", 0))
    return delta if settings.get("neighbours") == "replace" and delta < 1 else 0.0


def objective_of(siting: Siting, points: Points, progress_bar: ProgressBar) -> FacilityLocation:
    """What each person gains from each candidate."""
    with progress_bar("per cent of the distances found") as progress:
        return siting.objective(
            points.coordinates, counts=points.counts, people=points.people, progress=progress
        )


def _numbered(points: Points) -> list[int] | None:
    """A number for each row's person. In an array of text, one long label would set the width of all."""
    number: dict[str, int] = {}
    return None if points.people is None else [number.setdefault(who, len(number)) for who in points.people]
