"""One function for every algorithm, which by default chooses the algorithm too."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dpsubmod.errors import InputError, Option
from dpsubmod.matroids import Constraint, UniformMatroid
from dpsubmod.objectives import Coverage, Objective
from dpsubmod.privacy.accounting import guarantee_for
from dpsubmod.runs import auto
from dpsubmod.runs.problem import check_problem, number_of_rounds
from dpsubmod.runs.progress import Progress
from dpsubmod.runs.result import Result
from dpsubmod.runs.table import ALGORITHMS
from dpsubmod.validation import one_of

AUTO = "auto"


def maximize(
    objective: Objective,
    matroid: Constraint,
    *,
    epsilon: float | None = None,
    delta: float | None = None,
    algorithm: str = AUTO,
    progress: Progress | None = None,
    **settings: Any,
) -> Result:
    """The best private answer that we know how to give within ε and δ.

    It chooses an algorithm, its rounds and its accounting from public inputs: the constraint, the type of the
    objective, and your settings. Where the best choice depends on the number of people, it spends 2% of ε on
    asking whether they are many. The result's `algorithm` and `because` say what it chose, and why.

    Args:
        objective: The agents.
        matroid: The constraint. It is public.
        epsilon: ε. Only an `algorithm` without privacy does without it.
        delta: The largest δ that you allow. Without it, δ is 0.
        algorithm: The name of one algorithm, such as "continuous-greedy", to run that one with its defaults.
        progress: Called with (steps done, steps in all).
        settings: Any of `neighbours`, `seed`, `prior`, `accounting`, `rounds`, `eta`, `dummies`, `gains`,
            `samples` and `gamma`, as in `private_continuous_greedy`. None stands for one that is not given.
            The choice is then among the algorithms that take them all.

    Raises:
        InputError: If an argument is invalid, or the algorithm would have to ignore one.
    """
    given = _given({"epsilon": epsilon, "delta": delta, **settings})
    check_settings(algorithm, given)
    check_problem(objective, matroid)
    choice = auto.choose(objective, matroid, given) if algorithm == AUTO else auto.Choice(algorithm, given)
    row = ALGORITHMS[choice.algorithm]
    reporting = {"progress": progress} if row.takes("progress") else {}
    result = row.function(objective, matroid, **choice.settings, **reporting)
    rounds = number_of_rounds(choice.settings.get("rounds"), choice.settings.get("eta"))
    return replace(
        result,
        guarantee=result.guarantee and choice.whole_guarantee(result.guarantee),
        algorithm=choice.algorithm,
        rounds=rounds if row.takes("rounds") else None,
        because=choice.because,
    )


def check_settings(algorithm: str, settings: Mapping[str, Any]) -> None:
    """Refuse settings that fail on every problem. A command calls this before it reads a long file."""
    one_of(algorithm, "the algorithm", [AUTO, *ALGORITHMS])
    given = _given(settings)
    rows = ALGORITHMS.values() if algorithm == AUTO else [ALGORITHMS[algorithm]]
    for name in given:
        if not any(row.takes(name) for row in rows):
            option = Option(name, False if given[name] is False else None)
            raise InputError(f"{algorithm} does not take ", option, "; leave it out")
    for name in ["epsilon"] if algorithm == AUTO else ALGORITHMS[algorithm].required:
        if name not in given:
            raise InputError(f"{algorithm} needs ", Option(name))
    number_of_rounds(given.get("rounds"), given.get("eta"))
    if algorithm == AUTO:
        # Settings that fail on the easiest problem fail on all.
        auto.one_element_at_a_time(
            Coverage([], elements=1), UniformMatroid(1, 1), given, monotone="dummies" not in given
        )
    elif analysis := ALGORITHMS[algorithm].analysis:
        guarantee_for(
            analysis,
            given.get("accounting", analysis.accountings[0]),
            epsilon=given["epsilon"],
            delta=given.get("delta"),
            neighbours=given.get("neighbours", "add-remove"),
            picks=1,
        )


def _given(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}
