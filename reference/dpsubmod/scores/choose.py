"""Which scores a run gets. Only a built-in objective, whose form bounds each person, goes without a meter."""

from random import Random

from dpsubmod.errors import InputError
from dpsubmod.objectives import LowSensitivity, Objective
from dpsubmod.privacy.curve import Budgets
from dpsubmod.scores.base import Scores
from dpsubmod.scores.forms import FORMS, form_of, has_formula
from dpsubmod.scores.formula import FormulaGains
from dpsubmod.scores.meter import EnumeratedGains, Meter, SampledGains
from dpsubmod.scores.sampled import SampledScores
from dpsubmod.scores.totals import TotalScores


def scores_of(objective: Objective, kind: str, samples: int, budgets: Budgets, random: Random) -> Scores:
    """Scores that hold each person to `budgets`, from "closed-form", "enumerated" or "sampled" gains.

    `LowSensitivity` is no sum over people, so its scores are private only by composition.
    """
    if isinstance(objective, LowSensitivity):
        if kind == "sampled":
            raise InputError("a LowSensitivity objective has no sampled scores; use fewer elements or rounds")
        return TotalScores(objective)
    if kind == "closed-form" and has_formula(objective):
        return Meter(FormulaGains(objective), budgets)
    form = form_of(objective)
    # A cut can fall even if it has been declared monotone, and then only the meter holds it to no falls.
    if form is None or kind == "enumerated" or (form == "cut" and not budgets.falls):
        gains = SampledGains(objective, samples, random) if kind == "sampled" else EnumeratedGains(objective)
        return Meter(gains, budgets)
    return SampledScores(objective, samples, random) if kind == "sampled" else FORMS[form].scores(objective)


def cover_scores_of(objective: Objective, T: int) -> Scores:
    """Gains of steps of 1/T, of which one person, added, removed or replaced, moves none by over 2 · unit/T.

    In `MarginalScores` her M_u is at most (1 − y_u) · unit and d_u is (1 − y_u) · T, so she adds between 0
    and ⌈unit/T⌉ to a score.
    """
    return FORMS[form].scores(objective) if (form := marginal_form(objective)) else TotalScores(objective, T)


def marginal_form(objective: Objective) -> str | None:
    """The closed form of facility location or coverage, and None for any other objective."""
    return form if (form := form_of(objective)) != "cut" else None
