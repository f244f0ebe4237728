"""A run to step through, pick by pick.

The markup is one fold for each pick, which is what a notebook shows. It also carries every state that the
run could have reached, from which the book's script makes a control in which the reader can choose.
"""

import html
import json
from collections.abc import Mapping, Sequence
from typing import Any

from dpsubmod import InputError, Matroid, Objective
from dpsubmod.elements import Element
from dpsubmod_verify.teaching.display import Shown, Verbatim, table
from dpsubmod_verify.teaching.states import State, reachable_states


def step_through(
    objective: Objective,
    matroid: Matroid,
    picks: Sequence[Sequence[Element]],
    *,
    epsilon0: float,
    algorithm: str = "continuous-greedy",
) -> Shown:
    """The point y, the gains and the probabilities before each of `picks`, from the real algorithm body.

    Args:
        objective: The agents. What is shown is computed from them, so it is not private.
        matroid: The constraint.
        picks: Each round's picks in order, as in `Result.picks`.
        epsilon0: ε₀.
        algorithm: "continuous-greedy" or "measured-greedy".
    """
    if not picks or not matroid.rank or any(len(base) != matroid.rank for base in picks):
        raise InputError(f"there must be a round to show, and each must have {matroid.rank} picks")
    states = reachable_states(objective, matroid, algorithm=algorithm, epsilon0=epsilon0, rounds=len(picks))
    candidates = [*matroid.elements, *([None] if algorithm == "measured-greedy" else [])]
    names = _names(candidates)
    frames, state = [], states[0]
    for t, base in enumerate(picks, 1):
        for i, u in enumerate(base, 1):
            if u not in state.offers:
                raise InputError(
                    f"{_names([*candidates, u])[u]} is not a candidate for pick {i} of round {t}"
                )
            frames.append((f"Round {t}, pick {i}: takes {names[u]}", _frame(state, names)))
            state = states[state.offers[u].leads_to]
    heights = table(["element", "y"], [(Verbatim(names[u]), y) for u, y in state.y.items()])
    frames.append((f"The end: F(y) = {state.value:.1f}", heights))
    run = {
        "names": list(names.values()),
        "rank": matroid.rank,
        "picks": [candidates.index(u) for base in picks for u in base],
        "states": [_as_json(state, candidates) for state in states],
    }
    folds = "".join(
        f"<details{' open' * (k == 0)}><summary>{html.escape(title)}</summary>{frame.markup}</details>"
        for k, (title, frame) in enumerate(frames)
    )
    # Single quotes around the attribute spare each of JSON's double quotes an escape.
    data = html.escape(json.dumps(run, separators=(",", ":")), quote=False).replace("'", "&#39;")
    # The last two classes stop Jupyter from reading the dollar signs in a name as maths.
    return Shown(
        f"<div class=\"stepper tex2jax_ignore mathjax_ignore\" data-run='{data}'>{folds}</div>",
        "\n\n".join(f"{title}\n{frame.text}" for title, frame in frames),
    )


def _frame(state: State, names: Mapping[Element, str]) -> Shown:
    rows = []
    for u, name in names.items():
        offer = state.offers.get(u)
        offered = [offer.step, round(offer.gain, 9), f"{offer.probability:.1%}"] if offer else ["–"] * 3
        rows.append([Verbatim(name), state.y.get(u, "–"), *offered])
    return table(["element", "y", "step", "gain", "chance"], rows)


def _as_json(state: State, candidates: Sequence[Element]) -> dict[str, Any]:
    offers = map(state.offers.get, candidates)
    return {
        "y": [str(height) for height in state.y.values()],
        "value": round(state.value, 4),
        "offers": [o and [round(o.gain, 4), round(o.probability, 5), o.leads_to] for o in offers],
    }


def _names(candidates: Sequence[Element]) -> dict[Element, str]:
    """What to call each candidate. None stands for the dummies, and is called "pass".

    If that would mislead, as with an element named "pass" or with both 1 and "1", strings are put in quotes.
    """
    elements = {u: str(u) for u in candidates if u is not None}
    if len({*elements.values(), "pass"}) > len(elements):
        return {u: elements.get(u, "pass") for u in candidates}
    return {u: "pass (no element)" if u is None else repr(u) for u in candidates}
