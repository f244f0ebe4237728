"""Making a leak small: take things away from its neighbours for as long as it still shows."""

from collections.abc import Iterator
from dataclasses import replace

from dpsubmod_verify.audit.leaks.designs import Crowd, Design, Person, Reach, likes
from dpsubmod_verify.audit.leaks.learning import Suspect
from dpsubmod_verify.audit.leaks.sampling import Sampler
from dpsubmod_verify.audit.leaks.search import GLANCE, Search
from dpsubmod_verify.audit.leaks.trial import CONVINCING, Trial, Trials

_STILL_SHOWS = 3.5
# A smaller pair gets at least this many runs before it is given up, if the budget allows.
_PATIENCE = 800


def shrink(
    found: Trial, design: Design, reach: Reach, sampler: Sampler, search: Search, trials: Trials
) -> tuple[Trial, bool]:
    """A trial that shows a leak on smaller neighbours, or `found`. And whether nothing more could go."""
    # The trial stopped while it was ahead, so the leak is likely a little weaker than it looks.
    needed = int(1.3 * found.tally.runs * (CONVINCING / max(found.excess, CONVINCING)) ** 2)
    runs = max(needed, min(_PATIENCE, sampler.affordable // 500), GLANCE)
    # Leave enough for the last trial.
    until = min(sampler.spent + 0.4, 0.97 - 8 * runs / sampler.affordable)

    def suspect(design: Design) -> Suspect | None:
        pair = design.pair()
        for part, doubtful in ((16, -1.5), (4, 0.5), (1, _STILL_SHOWS)):
            sampler.fill(pair, max(GLANCE, runs // part))
            if not (lead := search.study(pair)) or lead.worst.score < doubtful:
                return None
            if lead.worst.score > _STILL_SHOWS + 1:
                break
        return lead.worst if lead else None

    steps: list[Suspect] = []
    tried, candidates = {design.pair()}, smaller(design, reach)
    while (candidate := next(candidates, None)) and sampler.spent < until:
        if (fitted := reach.fit(candidate)) and (pair := fitted.pair()) not in tried:
            tried.add(pair)
            if pair.differs and (step := suspect(fitted)):
                steps.append(step)
                candidates = smaller(fitted, reach)
    smallest = candidate is None
    while steps:
        if (trial := trials.test(steps[-1].pair, steps[-1].event, 8 * runs)).leaks:
            return trial, smallest
        steps, smallest = steps[: len(steps) // 2], False
    return found, smallest


def smaller(design: Design, reach: Reach) -> Iterator[Design]:
    """Designs that are one step simpler, the longest steps first."""
    yield replace(design, crowd=())
    yield replace(design.with_matroid(reach.matroids[0]), objective=reach.objectives[0], place="merged")
    yield from _fewer_elements(design)
    yield from (replace(design, crowd=crowd) for crowd in _fewer_people(design.crowd))
    yield design.with_matroid(reach.matroids[0])
    yield replace(design, objective=reach.objectives[0])
    yield replace(design, place="merged")
    yield from (replace(design, rounds=rounds) for rounds in reach.rounds if rounds < design.rounds)
    for block, (_, capacity) in enumerate(design.blocks):
        for change in (1 - capacity, -(capacity // 2), -1):
            yield design.with_rank_changed(change, block)
    yield from (replace(design, her=her) for her in _plainer(design.her))
    if design.rival:
        yield from (replace(design, rival=rival) for rival in (*_plainer(design.rival), ()))
    for row, (person, count) in enumerate(design.crowd):
        for plainer in _plainer(person):
            yield replace(design, crowd=(*design.crowd[:row], (plainer, count), *design.crowd[row + 1 :]))


def _fewer_elements(design: Design) -> Iterator[Design]:
    """Elements that the same people like in the same block are alike, so only the last few are cut."""
    people = [dict(person) for person in (design.her, design.rival or (), *dict(design.crowd))]
    blocks = [block for block, (size, _) in enumerate(design.blocks) for _ in range(size)]
    alike: dict[object, list[int]] = {}
    for u, block in enumerate(blocks):
        alike.setdefault((block, *(person.get(u) for person in people)), []).append(u)
    cuts = [range(start, design.size, 2) for start in (0, 1)] if design.size > 3 else []
    cuts += [range(blocks.index(k), blocks.index(k) + size) for k, (size, _) in enumerate(design.blocks)]
    groups = sorted(alike.values(), key=len, reverse=True)
    for gone in (*cuts, *(g[-(len(g) // part or 1) :] for part in (2, 4, design.size) for g in groups)):
        if design.size - len(gone) >= 2:
            rest = design.without(gone)
            # The rank may matter, or its share of the elements, or the number that are left over.
            share = round(design.rank * rest.size / design.size)
            for rank in (share, design.rank, design.rank - len(gone)):
                block = min(blocks[gone[0]], len(rest.blocks) - 1)
                yield rest.with_rank_changed(rank - rest.rank, block)


def _fewer_people(crowd: Crowd) -> Iterator[Crowd]:
    if len(crowd) > 1:
        yield from (((person, sum(count for _, count in crowd)),) for person, _ in (crowd[0], crowd[-1]))
    span = len(crowd) // 2
    while span:
        yield from (crowd[:start] + crowd[start + span :] for start in range(0, len(crowd), span))
        span //= 2
    everyone = range(len(crowd))
    for rows in [everyone, *([row] for row in everyone if len(crowd) > 1)] if crowd else []:
        least = min(crowd[row][1] for row in rows)
        # All of them, all but one, half, a quarter, and so on down to one.
        for cut in (least, least - 1, *(least >> k for k in range(1, least.bit_length()))):
            counts = ((person, count - cut * (row in rows)) for row, (person, count) in enumerate(crowd))
            yield tuple((person, count) for person, count in counts if count)


def _plainer(person: Person) -> Iterator[Person]:
    yield likes(u for u, _ in person)
    if person:
        yield from (person[:1], person[-1:], person[: len(person) // 2], person[1:], person[:-1])
