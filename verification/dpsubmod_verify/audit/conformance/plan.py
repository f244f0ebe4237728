"""The probes of one audit. They are all fixed before the first of them is answered."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from random import Random

from dpsubmod import InputError
from dpsubmod.files.instance import parse_instance
from dpsubmod.validation import one_of, whole_number
from dpsubmod_verify.audit.conformance.probes import designs
from dpsubmod_verify.audit.conformance.probes.designs import FOR_MATROID, FOR_OBJECTIVE, Design
from dpsubmod_verify.audit.conformance.probes.instances import write_instance
from dpsubmod_verify.audit.conformance.probes.probe import ALGORITHMS, CONTINUOUS, MONOTONE, Probe, Setting
from dpsubmod_verify.audit.protocol.instances import (
    DEFAULT_MATROIDS,
    DEFAULT_OBJECTIVES,
    MATROIDS,
    OBJECTIVES,
    checked_types,
)

DEFAULT_RUNS = 60_000
FEWEST_RUNS, MOST_RUNS = 2_000, 20_000_000
FEWEST_PEOPLE, MOST_SAMPLES = 10, 10**15


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What to ask. The types stand plainest first.

    Attributes:
        samples: Line 3's s, if the program uses G.
        additive: Whether the program sees only each element's total, so that no person may want two.
        guesses: If ε₀ is to be fitted, a rough value of it for each setting.
    """

    algorithm: str
    matroids: Sequence[str]
    objectives: Sequence[str]
    runs: int
    seed: int
    dummies: bool
    most_people: int | None
    samples: int | None = None
    additive: bool = False
    guesses: Mapping[Setting, float] = field(default_factory=dict)

    @cached_property
    def probes(self) -> list[Probe]:
        """The probes, simplest first."""
        chosen = self._designs()
        shares = sum(design.share for design in chosen)
        counts = [self.runs * design.share // shares for design in chosen]
        counts[0] += self.runs - sum(counts)
        random = Random(self.seed)
        return [self.probe(design, count, random) for design, count in zip(chosen, counts, strict=True)]

    def probe(self, design: Design, runs: int, random: Random, guess: float | None = None) -> Probe:
        """The design, with so many people that its weights are the exponents."""
        instance = write_instance(design, self.matroids, self.objectives[0], 1, Random(0))
        setting = Setting(*design.setting, parse_instance(instance).matroid.rank, design.rounds)
        guess = guess or self.guesses.get(setting)
        epsilon0 = guess or setting.reference_epsilon0(self.algorithm)
        people_per_weight = 2 * design.rounds / epsilon0 * random.uniform(0.95, 1.05)
        if design.name == designs.LARGE_SCORES and self.most_people:
            # To scale this one down would lose the small difference between its large scores.
            room = self.most_people / people_per_weight / len(design.covers) - 1
            design = designs.large_scores(min(max(room, 0), design.covers["C"]))
        return Probe(
            name=design.name,
            purpose=design.purpose,
            lines=design.lines,
            instance=write_instance(
                design, self.matroids, self.objectives[0], people_per_weight, random, self.most_people
            ),
            algorithm=self.algorithm,
            dummies=self.dummies,
            samples=self.samples,
            epsilon=design.setting[0],
            delta=design.setting[1],
            rounds=design.rounds,
            runs=runs,
            guess=guess,
        )

    def untested(self) -> list[str]:
        """What these probes cannot show."""
        return list(self._gaps())

    def _gaps(self) -> Iterator[str]:
        monotone = self.algorithm in MONOTONE
        matroids = [kind for kind in MATROIDS if kind not in self.matroids]
        if matroids and self.algorithm != "subsample-greedy":
            yield f"matroids: {', '.join(matroids)}"
        possible = [kind for kind in OBJECTIVES if not monotone or kind != "directed_cut"]
        if objectives := [kind for kind in possible if kind not in self.objectives]:
            yield f"objectives: {', '.join(objectives)}"
        if not monotone and {"directed_cut", "value_table"}.isdisjoint(self.objectives):
            yield "negative gains, which need directed_cut or value_table"
        if self.additive:
            yield "gains that fall, since the counts do not say who wants two elements"
        if self.algorithm in CONTINUOUS and not self.samples:
            yield "the sampled G of line 3, which needs --samples"
        if self.algorithm not in CONTINUOUS:
            yield "ε₀ at ranks above 5, where advanced composition can beat ε/r"
        if self.most_people:
            uncapped = replace(self, most_people=None).probes
            if cut := [probe.name for probe in uncapped if probe.people > self.most_people]:
                yield f"more than {self.most_people:,} people, so these probes see less: {', '.join(cut)}"

    def _designs(self) -> list[Design]:
        """Every general design, then one for each type."""
        for_types = [
            *(FOR_MATROID[kind] for kind in self.matroids),
            *(FOR_OBJECTIVE[kind] for kind in self.objectives),
        ]
        if self.algorithm not in MONOTONE:
            for_types = [designs.FALLING_TABLE if d.name == "value_table" else d for d in for_types]
        if self.algorithm in CONTINUOUS:
            chosen = [*designs.GENERAL, *designs.FOR_ROUNDING[self.algorithm], *for_types]
            if self.samples:
                chosen.append(designs.same_vectors(self.samples))
        else:
            one_round = [replace(design, rounds=1) for design in for_types]
            chosen = [*designs.GREEDY, *one_round]
        if self.guesses:
            gauges = [designs.gauge_design(s) for s in self.guesses if s.rank * s.rounds > 1]
            chosen = [
                replace(d, share=2 * d.share) if d.name in designs.DOUBLED_IN_A_FIT else d for d in chosen
            ]
            chosen = [chosen[0], *designs.DUELS, *chosen[1:], *(d for d in gauges if d not in chosen)]
        if self.additive:
            chosen = [d for d in chosen if d.covers and all(len(wanted) == 1 for wanted in d.covers)]
        return chosen


def make_plan(
    algorithm: str,
    matroids: Iterable[str] | None = None,
    objectives: Iterable[str] | None = None,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    *,
    dummies: bool = True,
    most_people: int | None = None,
    samples: int | None = None,
    additive: bool = False,
) -> Plan:
    """The plan for these arguments of `audit`. Raises `InputError` if one is invalid."""
    one_of(algorithm, "the algorithm", ALGORITHMS)
    matroids = checked_types(DEFAULT_MATROIDS if matroids is None else matroids, MATROIDS, "matroid")
    objectives = checked_types(
        DEFAULT_OBJECTIVES if objectives is None else objectives, OBJECTIVES, "objective"
    )
    if algorithm in MONOTONE and not (objectives := [o for o in objectives if o != "directed_cut"]):
        raise InputError(f"{algorithm} needs monotone agents, and directed_cut is not monotone")
    if algorithm == "subsample-greedy" and not (matroids := [m for m in matroids if m == "uniform"]):
        raise InputError("subsample-greedy needs a cardinality constraint, that is, a uniform matroid")
    if not dummies and algorithm != "measured-greedy":
        raise InputError(f"only measured-greedy can be audited without dummies, not {algorithm}")
    if most_people is not None:
        most_people = whole_number(most_people, "the most people", least=FEWEST_PEOPLE)
    if samples is not None:
        samples = whole_number(samples, "the number of samples", least=1, most=MOST_SAMPLES)
        if algorithm not in CONTINUOUS:
            raise InputError(f"only Algorithms 1 and 2 take samples, not {algorithm}")
    return Plan(
        algorithm=algorithm,
        matroids=matroids,
        objectives=objectives,
        runs=whole_number(runs, "the number of runs", least=FEWEST_RUNS, most=MOST_RUNS),
        seed=whole_number(seed, "the seed"),
        dummies=bool(dummies),
        most_people=most_people,
        samples=samples,
        additive=additive,
    )
