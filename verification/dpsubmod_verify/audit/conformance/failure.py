"""A failure as a small JSON object, and back."""

import math
from collections.abc import Sequence
from dataclasses import replace

from dpsubmod import InputError
from dpsubmod.files.strict_json import as_list, as_object, as_record, as_whole, wrong
from dpsubmod.validation import one_of, positive_number, positive_up_to_one, whole_number
from dpsubmod_verify.audit.conformance.checks.sampled import MOST_BOXES
from dpsubmod_verify.audit.conformance.plan import MOST_RUNS, MOST_SAMPLES
from dpsubmod_verify.audit.conformance.probes.probe import ALGORITHMS, CONTINUOUS, Probe
from dpsubmod_verify.audit.conformance.report import LINES
from dpsubmod_verify.audit.leaks import witness
from dpsubmod_verify.audit.leaks.events import Condition, Event
from dpsubmod_verify.audit.leaks.measures import SELECTED, Measure
from dpsubmod_verify.audit.protocol.messages import Json

FORMAT = "dpsubmod-audit-failure/1"
# A file can be edited, and the exact law of what it then holds must still take only seconds.
MOST_ELEMENTS, MOST_ROUNDS, MOST_STATES = 8, 50, 50_000
_PROBE_KEYS = ("probe", "purpose", "lines", "request")


def failure_to_json(probes: Sequence[Probe], leak: witness.LeakWitness | None) -> Json:
    """The failed probe, any others that share its fitted ε₀, and the witness of a leak."""
    probe, *others = probes
    failure: Json = {"format": FORMAT, **_probe_to_json(probe)}
    if not probe.dummies:
        failure["dummies"] = False
    if probe.guess:
        failure["fit"] = {"guess": probe.guess, "probes": list(map(_probe_to_json, others))}
    if leak:
        failure["leak"] = leak.to_json()
    return failure


def _probe_to_json(probe: Probe) -> Json:
    # More runs than found the failure, so that one that was only just seen is seen again.
    request = probe.request(min(2 * probe.runs, MOST_RUNS))
    return dict(zip(_PROBE_KEYS, (probe.name, probe.purpose, list(probe.lines), request), strict=True))


def parse_failure(value: object) -> tuple[list[Probe], Json | None]:
    """The probes and the saved leak of `failure_to_json`. Raises `InputError` for anything else."""
    if (version := as_object(value, "a saved failure").get("format")) != FORMAT:
        raise wrong(version, "the format of a saved failure", repr(FORMAT))
    fields = as_record(value, "the failure", ("format", *_PROBE_KEYS), ("leak", "breach", "dummies", "fit"))
    probes = [_named_probe(fields)]
    if "fit" in fields:
        fit = as_record(fields["fit"], "fit", ("guess", "probes"))
        probes += [
            _named_probe(as_record(p, "each probe", _PROBE_KEYS))
            for p in as_list(fit["probes"], "fit.probes")
        ]
        if any(probe.samples for probe in probes):
            raise InputError("the probes of a fit cannot have samples")
        if len({(probe.algorithm, probe.setting) for probe in probes}) > 1:
            raise InputError("the probes of a fit must agree in algorithm, epsilon, delta, rank and rounds")
        probes = [replace(probe, guess=positive_number(fit["guess"], "fit.guess")) for probe in probes]
    if "dummies" in fields:
        if not (isinstance(fields["dummies"], bool) and probes[0].measured):
            raise wrong(fields["dummies"], "dummies", "true or false, and given only for measured-greedy")
        probes = [replace(probe, dummies=fields["dummies"]) for probe in probes]
    leak = _breach_as_leak(fields["breach"]) if "breach" in fields else fields.get("leak")
    if leak is not None:
        witness.parse_witness(leak)
    return probes, leak


def _breach_as_leak(value: object) -> Json:
    """The first releases saved a "breach", whose event was always that one element is present, or absent."""
    breach = as_record(value, "breach", ("request", "neighbour", "element", "present"))
    likely = _probe(breach["request"], "neighbours", "privacy", ())
    if not isinstance(breach["present"], bool):
        raise wrong(breach["present"], "breach.present", "true or false")
    times_named = Measure("count", SELECTED, (one_of(breach["element"], "breach.element", likely.names),))
    return {
        "format": witness.FORMAT,
        **{key: getattr(likely, key) for key in ("algorithm", "epsilon", "delta", "rounds", "runs")},
        "neighbours": "add-remove",
        "unordered": True,
        "likely": likely.instance,
        "unlikely": breach["neighbour"],
        "event": Event((Condition(times_named, "above" if breach["present"] else "at-most", 0),)).to_json(),
    }


def _named_probe(fields: Json) -> Probe:
    lines = tuple(as_whole(line, "each of the lines") for line in as_list(fields["lines"], "lines"))
    if not LINES.keys() >= set(lines):
        raise wrong(fields["lines"], "lines", f"among {', '.join(map(str, LINES))}")
    for key in ("probe", "purpose"):
        if not (isinstance(fields[key], str) and fields[key].isprintable()):
            raise wrong(fields[key], key, "one line of text")
    return _probe(fields["request"], fields["probe"], fields["purpose"], lines)


def _probe(value: object, name: str, purpose: str, lines: tuple[int, ...]) -> Probe:
    request = as_record(
        value, "request", ("instance", "algorithm", "epsilon", "delta", "rounds", "runs"), ("samples",)
    )
    probe = Probe(
        name=name,
        purpose=purpose,
        lines=lines,
        instance=request["instance"],
        algorithm=one_of(request["algorithm"], "the algorithm", ALGORITHMS),
        epsilon=positive_up_to_one(request["epsilon"], "epsilon"),
        delta=positive_up_to_one(request["delta"], "delta"),
        rounds=whole_number(as_whole(request["rounds"], "rounds"), "rounds", least=1, most=MOST_ROUNDS),
        runs=whole_number(as_whole(request["runs"], "runs"), "runs", least=1, most=MOST_RUNS),
    )
    if "samples" in request:
        samples = whole_number(as_whole(request["samples"], "samples"), "samples", least=1, most=MOST_SAMPLES)
        probe = replace(probe, samples=samples)
    objective, n = probe.problem.objective, len(probe.names)
    if n > MOST_ELEMENTS or probe.rank == 0 or objective.bound != 1:
        raise InputError(f"a replay needs at most {MOST_ELEMENTS} elements, a rank above 0 and the bound 1")
    if probe.monotone and not objective.monotone:
        raise InputError(f"{probe.algorithm} needs monotone agents")
    if probe.algorithm not in CONTINUOUS and probe.rounds != 1:
        raise InputError(f"{probe.algorithm} has one round, not {probe.rounds}")
    if probe.subsampled and probe.instance["matroid"]["type"] != "uniform":
        raise InputError("subsample-greedy needs a uniform matroid")
    sets = len(probe.set_values)
    points = min((probe.rounds + 1) ** n, math.comb(sets + probe.rounds - 2, probe.rounds - 1))
    if points * sets * probe.rounds > MOST_STATES or (probe.sampled and (probe.rounds + 1) ** n > MOST_BOXES):
        raise InputError("the instance's exact law is too large to replay; lower its rounds or its rank")
    return probe
