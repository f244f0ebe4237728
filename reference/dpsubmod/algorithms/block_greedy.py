"""Greedy that adds several elements at each draw, so that fewer draws share ε."""

import math

from dpsubmod.algorithms.private_local_search import Listed, SetChoices
from dpsubmod.matroids import Constraint


def block_greedy(D: SetChoices, matroid: Constraint, draws: int) -> Listed:
    """Each draw is among all the ways to add at most ⌈r/draws⌉ elements. Adding none is one of them."""
    position = {u: k for k, u in enumerate(matroid.elements)}
    S: Listed = ()
    for _ in range(draws):
        offers, grown = {S: matroid.addable(S)}, [S]
        for _size in range(1, math.ceil(matroid.rank / draws)):
            grown = [(*smaller, u) for smaller in grown for u in offers[smaller]]
            for larger in grown:
                # A block's elements come in the matroid's order, so that no set is offered twice.
                offers[larger] = [u for u in matroid.addable(larger) if position[u] > position[larger[-1]]]
        S = D.draw(offers)
    return S


def most_blocks(matroid: Constraint, draws: int, limit: int) -> int:
    """A bound on the number of candidates in one draw. It stops counting once it is above `limit`."""
    blocks = 0
    for size in range(math.ceil(matroid.rank / draws) + 1):
        if (blocks := blocks + math.comb(len(matroid.elements), size)) > limit:
            break
    return blocks
