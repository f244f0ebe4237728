"""A design, written as an instance in whichever types the other program reads."""

from collections.abc import Sequence
from random import Random
from typing import Any

from dpsubmod.files.instance import FORMAT
from dpsubmod.files.objective_json import AGENT_FIELD
from dpsubmod_verify.audit.conformance.probes.designs import Design
from dpsubmod_verify.audit.protocol.instances import write_matroid
from dpsubmod_verify.audit.protocol.messages import Json


def write_instance(
    design: Design,
    matroids: Sequence[str],
    objective: str,
    people_per_weight: float,
    random: Random,
    most_people: int | None = None,
) -> Json:
    """The instance, with its elements and its agents in a random order."""
    blocks, matroid = next(
        (blocks, written)
        for kind in matroids
        for blocks in design.shapes
        if (written := design.matroid or write_matroid(kind, list(blocks), list(blocks.values())))
    )
    kind, weighted = design.objective or (
        objective,
        [(weight, _agent(objective, cover)) for cover, weight in design.covers.items()],
    )
    counts = [max(1, round(weight * people_per_weight)) for weight, _ in weighted]
    if most_people is not None and sum(counts) > most_people:
        # Everyone keeps one person, and the rest are shared out in proportion.
        spare, wished = most_people - len(counts), sum(counts) - len(counts)
        counts = [1 + (count - 1) * spare // wished for count in counts]
    agents = [
        {"count": count, AGENT_FIELD[kind]: agent} for count, (_, agent) in zip(counts, weighted, strict=True)
    ]
    elements = list("".join(blocks))
    random.shuffle(elements)
    random.shuffle(agents)
    return {
        "format": FORMAT,
        "elements": elements,
        "matroid": matroid,
        "objective": {"type": kind, "agents": agents},
    }


def _agent(kind: str, cover: str) -> Any:
    """An agent who wants one element, or either of two."""
    if kind == "coverage":
        return list(cover)
    if kind == "facility_location":
        return dict.fromkeys(cover, 1.0)
    if kind == "directed_cut":
        # While Z is left out, exactly one arc of the path to Z leaves a set that meets the cover.
        return [[tail, head, 1.0] for tail, head in zip(cover, cover[1:] + "Z", strict=True)]
    return [[[], 0.0], *([list(subset), 1.0] for subset in dict.fromkeys([*cover, cover]))]
