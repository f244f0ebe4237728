"""Which objectives have a closed form, and which table holds their values."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeGuard

from dpsubmod.extensions import Extension
from dpsubmod.objectives import Coverage, DirectedCut, FacilityLocation, Objective, VectorObjective
from dpsubmod.scores.arrays import Flags, Numbers
from dpsubmod.scores.base import Scores
from dpsubmod.scores.coverage import PairTable, SparseExtension, SparseScores
from dpsubmod.scores.cuts import ArcTable, CutScores, DirectedCutExtension
from dpsubmod.scores.facility_location import DenseScores, FacilityLocationExtension, SiteTable
from dpsubmod.scores.formula import FormulaExtension
from dpsubmod.scores.units import Weighing


class Table(Protocol):
    """A built-in objective's values, as arrays."""

    def set_gains(self, sets: Flags, wanted: Flags) -> Numbers:
        """f(S_j + u) − f(S_j) for many sets at once, which is what G needs.

        All three arrays are elements × sets, and column j of `sets` is S_j. The result need be right
        only where `wanted` is true, and u is then outside S_j.
        """


class Form(NamedTuple):
    """How one built-in kind of objective is computed: its table, its F in floats, and its scores."""

    table: Callable[[Any, Weighing], Table]
    extension: Callable[[Any], Extension]
    scores: Callable[[Any], Scores]


FORMS = {
    "dense": Form(SiteTable, FacilityLocationExtension, DenseScores),
    "sparse": Form(PairTable, SparseExtension, SparseScores),
    "cut": Form(ArcTable, DirectedCutExtension, CutScores),
}


def form_of(objective: Objective) -> str | None:
    """The objective's key in `FORMS`, if it has one. A subclass may have changed f, so has none."""
    if type(objective) is FacilityLocation:
        return "sparse" if objective.sparse else "dense"
    return "sparse" if type(objective) is Coverage else "cut" if type(objective) is DirectedCut else None


def has_formula(objective: Objective) -> TypeGuard[VectorObjective]:
    """Whether the user has given a closed form of her own."""
    return type(objective) is VectorObjective and objective.multilinear


def has_closed_form(objective: Objective) -> bool:
    """Whether F has a closed form, ours or the user's. Asking builds nothing."""
    return form_of(objective) is not None or has_formula(objective)


def closed_form(objective: Objective) -> Extension | None:
    """The exact F of an objective that has a closed form, and otherwise None."""
    if has_formula(objective):
        return FormulaExtension(objective)
    return FORMS[form].extension(objective) if (form := form_of(objective)) else None


def table_of(objective: Objective, weighing: Weighing) -> Table | None:
    """The table of a built-in objective, and otherwise None."""
    return FORMS[form].table(objective, weighing) if (form := form_of(objective)) else None
