"""Checks for the chapter on matroids."""

from collections import Counter
from collections.abc import Sequence
from itertools import permutations
from typing import Any

from dpsubmod_verify.teaching import inputs, town
from dpsubmod_verify.teaching.asking import Answer, ask
from dpsubmod_verify.teaching.display import as_text
from dpsubmod_verify.teaching.feedback import exercise, need, written


@exercise
def candidates(answer: Answer) -> str:
    matroids = list(inputs.matroids(12))
    for name, matroid in matroids:
        for S in matroid.independent_sets():
            case, right = f"For {name} and S = {as_text(S)}", set(matroid.addable(S))
            offered = written(ask(answer, case, matroid=matroid, S=set(S)))
            need(isinstance(offered, list), f"Return a list, and not {offered!r}.")
            held, barred, missing = S.intersection(offered), set(offered) - right, right - set(offered)
            need(not held, f"{case}, yours offers {as_text(held)}, which S already holds.")
            need(not barred, f"{case}, yours offers {as_text(barred)}, which the rule bars.")
            need(not missing, f"{case}, yours leaves out {as_text(missing)}.")
            need(len(offered) == len(right), f"{case}, yours offers an element twice.")
    return f"Yours agrees on every independent set of {len(matroids)} matroids."


@exercise
def exchange_partner(answer: Answer) -> str:
    matroids = list(inputs.matroids(9, most=5))
    for name, matroid in matroids:
        for X, Y in permutations(inputs.bases_of(matroid), 2):
            for u in sorted(X - Y, key=str):
                case = f"For {name}, X = {as_text(X)}, Y = {as_text(Y)} and u = {u}"
                v = written(ask(answer, case, matroid=matroid, X=set(X), Y=set(Y), u=u))
                case = f"{case}, yours returns {v}."
                need(v in list(Y - X), f"{case} It must be one element of Y that X lacks.")
                for trade, traded in [("X − u + v", X - {u} | {v}), ("Y − v + u", Y - {v} | {u})]:
                    need(matroid.is_independent(traded), f"{case} But {trade} is no base. Test both trades.")
    return f"Yours finds a partner for every element, in every pair of bases of {len(matroids)} matroids."


@exercise
def rota(answer: Sequence[Any]) -> str:
    roads = town.roads()
    need(len(answer) == 7, f"A week needs seven trees, and yours has {len(answer)}.")
    for tree in map(set, answer):
        need(len(tree) == roads.rank, f"{as_text(tree)} is no spanning tree, which has four roads.")
        need(tree <= set(roads.elements), f"The town has no road {as_text(tree - set(roads.elements))}.")
        need(roads.is_independent(tree), f"{as_text(tree)} has a cycle.")
    days = Counter(road for tree in answer for road in set(tree))
    unfair = [f"{road} on {days[road]}" for road in roads.elements if days[road] != 4]
    need(not unfair, f"Each road should be cleared on 4 days, and yours has {', '.join(unfair)}.")
    return "Seven spanning trees, and each road is in four."
