"""The one way from a private run to the agents. The other modules of this folder are its parts."""

from dataclasses import replace
from fractions import Fraction

from dpsubmod.algorithms.run import Run
from dpsubmod.elements import Subset
from dpsubmod.errors import InputError, Option, note
from dpsubmod.objectives import LowSensitivity, Objective
from dpsubmod.objectives.objective import with_her_own_exception
from dpsubmod.privacy.accounting import COMPOSITIONS, Analysis, guarantee_for
from dpsubmod.privacy.choices import RandomChoices
from dpsubmod.privacy.curve import Budgets, budgets
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.privacy.subsampling import subsample
from dpsubmod.runs.gains import Gains, choose_gains, exact_gains
from dpsubmod.runs.gate.picks import BasePicks, Picks
from dpsubmod.runs.gate.prior import Prior, check_prior
from dpsubmod.runs.gate.set_picks import SetPicks
from dpsubmod.runs.progress import Progress, check_progress
from dpsubmod.runs.result import Result
from dpsubmod.scores import Scores, cover_scores_of, has_closed_form, scores_of
from dpsubmod.scores.totals import Totals, totals_of

CLIPPED = (
    "an agent's values were outside [0, bound], or not as monotone or submodular as declared, and were "
    "clipped; the guarantee holds, but this warning comes from the data and is not private"
)


class Gate:
    """The input D of a private run. Nothing else in the run is given the objective's values.

    A run takes three steps, each once and in this order:

    1. `calibrate` finds the ε₀ that pays for its picks.
    2. `open` draws the subsample, if there is one, and builds whole-number scores.
    3. `release` attaches the guarantee to what the algorithm returned.

    The algorithm never sees a score (see `Picks`), so what it does can depend on the agents only through the
    picks. The gate trusts it in one respect: each y that it passes must be the y before plus the step of
    the last pick. The gate is therefore not public, and only the package's own algorithms are given it.
    """

    def __init__(
        self,
        objective: Objective,
        analysis: Analysis,
        accounting: str,
        neighbours: str,
        seed: int | None = None,
        progress: Progress | None = None,
        gains: str = "auto",
        samples: int | None = None,
        prior: Objective | None = None,
    ) -> None:
        objective.require_stated_elements()
        check_progress(progress)
        if prior is not None:
            check_prior(prior, objective)
        self._objective, self._prior = objective, prior
        self._analysis, self._accounting, self._neighbours = analysis, accounting, neighbours
        self._gains, self._samples = gains, samples
        self._choices, self._seeded, self._progress = RandomChoices(seed), seed is not None, progress
        self._scores: Scores | Totals | None = None
        self._steps_left = ["calibrate", "open", "release"]

    def calibrate(self, epsilon: float, delta: float | None, *, picks: int) -> float:
        """Line 2: the ε₀ with which this many picks are (ε, δ)-private under the run's accounting."""
        self._take_step("calibrate")
        # A promise of low sensitivity lets f move by λ either way, just as a replaced person can.
        promised = isinstance(self._objective, LowSensitivity) and self._accounting in COMPOSITIONS
        hidden = "replace" if promised and self._neighbours == "add-remove" else self._neighbours
        guarantee = guarantee_for(
            self._analysis, self._accounting, epsilon=epsilon, delta=delta, neighbours=hidden, picks=picks
        )
        guarantee = replace(guarantee, neighbours=self._neighbours, seeded=self._seeded)
        self._guarantee, self._paid_for = self._covering_the_objective(guarantee), picks
        return guarantee.epsilon0

    def open(self, s: int | None = None, T: int = 1) -> tuple[Picks, Picks]:
        """Line 3: the run's G and its source of chance, which here are one object.

        A greedy algorithm has no line 3, so it gives no s, and gets the exact gains.
        """
        self._take_step("open")
        agents, guarantee, random = self._objective, self._guarantee, self._choices.random
        if T > 1 and guarantee.accounting in COMPOSITIONS:
            raise InputError(
                f"{self._accounting} accounting covers one round only; give ", Option("rounds", 1)
            )
        gains, prior = self._gains_of(agents, s, T), None
        if self._prior is not None:
            prior = Prior(scores_of(self._prior, *self._gains_of(self._prior, s, T), Budgets(1, 1), random))
        if guarantee.accounting == "subsampled":
            agents = subsample(agents, guarantee.keep_probability, self._choices)
        # Each person gets the budgets of one who is added. Replacing a person is a removal and an addition,
        # and `calibrate` has already charged for both.
        allowed = budgets(monotone=guarantee.monotone_only, replace=False)
        scores = self._scores = scores_of(agents, *gains, allowed, random)
        picks = Picks(scores, guarantee.epsilon0, self._paid_for, self._choices, self._progress, prior)
        return picks, picks

    def open_for_bases(self, rank: int) -> tuple[Picks, Picks]:
        """As `open`, for cover greedy, which picks one whole base in each of its T rounds."""
        self._take_step("open")
        T = self._paid_for
        scores = self._scores = cover_scores_of(self._objective, T)
        picks = BasePicks(scores, self._guarantee.epsilon0, T, self._choices, self._progress)
        # One person moves the gain of each of a base's elements by at most 2λ/T.
        picks.sensitivity = max(1, rank) * Fraction(2 * scores.unit, T)
        return picks, picks

    def open_for_sets(self) -> SetPicks:
        """As `open`, for an algorithm each of whose picks is a whole set."""
        self._take_step("open")
        totals = self._scores = totals_of(self._objective)
        return SetPicks(totals, self._guarantee.epsilon0, self._paid_for, self._choices, self._progress)

    def open_for_count(self, people: int) -> bool:
        """As `open`, for one pick between two answers: are there more than so many people?"""
        self._take_step("open")
        scores = {True: sum(self._objective.counts), False: people}
        return self._choices.exponential_mechanism(scores, self._guarantee.epsilon0, 1)

    def open_for_value(self, subset: Subset) -> int:
        """As `open`, for f of one set in whole units. It spends all of ε on Laplace noise."""
        self._take_step("open")
        totals = self._scores = totals_of(self._objective)
        self._guarantee = replace(self._guarantee, accounting="laplace", epsilon0=0.0)
        # One person, added, removed or replaced, moves the total by at most one unit.
        noise = self._choices.discrete_laplace(totals.unit / Fraction(self._guarantee.epsilon))
        return with_her_own_exception(totals.of, subset) + noise

    def release(self, run: Run) -> Result:
        """The run with its guarantee."""
        return Result.of(run, self.close())

    def close(self) -> Guarantee:
        """As `release`, where the outcome is no run, or is only a part of one."""
        self._take_step("release")
        if self._scores and self._scores.clipped:
            note(CLIPPED)
        return self._guarantee

    def _take_step(self, step: str) -> None:
        if self._steps_left[:1] != [step]:
            raise RuntimeError("a private run must calibrate, open and release, once each and in that order")
        del self._steps_left[0]

    def _covering_the_objective(self, guarantee: Guarantee) -> Guarantee:
        """The guarantee with what it assumes of this objective, if its proof covers the objective at all."""
        method = f"{self._analysis.subject} with {self._accounting} accounting"
        if isinstance(self._objective, LowSensitivity):
            if guarantee.accounting not in COMPOSITIONS:
                raise InputError(
                    f"{method} needs a decomposable objective, a sum with one term for each person, and "
                    "LowSensitivity is none; use private, subsample or cover greedy with accounting by "
                    "composition: basic, advanced or best"
                )
            return replace(guarantee, promised_sensitivity=self._objective.sensitivity)
        if guarantee.monotone_only and not self._objective.monotone:
            raise InputError(
                f"the objective is not monotone, and {method} is for monotone agents; use measured-greedy "
                "(Algorithm 2) with paper or sharp accounting"
            )
        return guarantee

    def _gains_of(self, f: Objective, s: int | None, T: int) -> Gains:
        if s is None:
            return exact_gains(f)
        gains, samples = self._gains, self._samples
        if f is self._prior:
            # The user chose `gains` for the agents. A prior uses its formula if it has one.
            gains, samples = "auto", None if has_closed_form(f) else samples
        return choose_gains(f, gains=gains, samples=samples, line_3=max(1, s), picks=self._paid_for, rounds=T)
