"""Probes that got no usable reply: what happened, and what to try."""

import re
from collections.abc import Collection, Iterator, Mapping

from dpsubmod_verify.audit.conformance.plan import FEWEST_PEOPLE
from dpsubmod_verify.audit.conformance.probes.designs import LARGE_SCORES
from dpsubmod_verify.audit.conformance.probes.probe import Probe
from dpsubmod_verify.audit.protocol.asking import Unanswered
from dpsubmod_verify.audit.protocol.instances import MATROIDS, OBJECTIVES

_REASONS_SHOWN = 3
_OVERFLOW = re.compile(
    r"(?<!stack)(?<!stack )overflow|math range|\b(nan|inf|infinity|finite)\b", re.IGNORECASE
)


def overflowed(answered: Collection[Probe], unanswered: Mapping[Probe, Unanswered]) -> bool:
    """Whether large scores made the program fail, where small ones did not, with words of an overflow."""
    return any(
        probe.name == LARGE_SCORES
        and not why.timed_out
        and _OVERFLOW.search(why.reason)
        and any(other.setting == probe.setting for other in answered)
        for probe, why in unanswered.items()
    )


def describe(unanswered: Mapping[Probe, Unanswered]) -> Iterator[str]:
    """A line for each of the first few reasons, with the simplest probe that met it."""
    by_reason: dict[str, list[Probe]] = {}
    for probe, why in unanswered.items():
        by_reason.setdefault(why.reason.rstrip("."), []).append(probe)
    for reason, (probe, *others) in list(by_reason.items())[:_REASONS_SHOWN]:
        matroid, objective = (probe.instance[part]["type"] for part in ("matroid", "objective"))
        yield (
            f"The program {reason}. The request was about {probe.purpose} ({probe.algorithm}, {matroid} "
            f"matroid, {objective} objective, {probe.people:,} people)."
            + (f" The same happened on {len(others)} more." if others else "")
        )


def advise(
    answered: Collection[Probe], unanswered: Mapping[Probe, Unanswered], accepted: set[str]
) -> Iterator[str]:
    """The flags that would avoid the failures. `accepted` holds the types that ever got a reply."""
    if not accepted:
        if not any(why.timed_out for why in unanswered.values()):
            yield "If the program reads other types, name them with --matroids and --objectives."
        return
    unexplained = set(unanswered)
    for part, known in (("matroid", MATROIDS), ("objective", OBJECTIVES)):
        refused = {p: kind for p in unanswered if (kind := p.instance[part]["type"]) not in accepted}
        if refused:
            unexplained -= refused.keys()
            yield (
                f"If the program does not support {' or '.join(dict.fromkeys(refused.values()))}, name the "
                f"types that it does: --{part}s {','.join(kind for kind in known if kind in accepted)}"
            )
    # To cap the people would only hide an overflow.
    if unexplained and not overflowed(answered, unanswered):
        sizes, failing = [probe.people for probe in answered], [probe.people for probe in unexplained]
        fewer = [size for size in sizes if FEWEST_PEOPLE <= size < min(failing)]
        if fewer and max(failing) > max(sizes):
            yield f"It coped with {max(fewer):,} people. To send no more: --most-people {max(fewer)}"
