"""Which objectives have a closed form, and which table holds their values."""

from collections.abc import Callable
from typing import Any, Protocol

from dpsubmod.objectives import Coverage, DirectedCut, FacilityLocation, Objective
from dpsubmod.scores.arrays import Flags, Numbers
from dpsubmod.scores.base import ClosedForm
from dpsubmod.scores.coverage import PairTable, SparseExtension
from dpsubmod.scores.cuts import ArcTable, DirectedCutExtension
from dpsubmod.scores.facility_location import FacilityLocationExtension, SiteTable
from dpsubmod.scores.units import Weighing


class Table(Protocol):
    """A built-in objective's values, as arrays."""

    def set_gains(self, sets: Flags, wanted: Flags) -> Numbers:
        """f(S_j + u) − f(S_j) for many sets at once, which is what G needs.

        All three arrays are elements × sets, and column j of `sets` is S_j. The result need be right
        only where `wanted` is true, and u is then outside S_j.
        """


_FORMS: dict[str, tuple[Callable[[Any, Weighing], Table], Callable[[Any], ClosedForm]]] = {
    "dense": (SiteTable, FacilityLocationExtension),
    "sparse": (PairTable, SparseExtension),
    "cut": (ArcTable, DirectedCutExtension),
}


def form_of(objective: Objective) -> str | None:
    """The name of the objective's closed form, if it has one. A subclass may have changed f, so has none."""
    if type(objective) is FacilityLocation:
        return "sparse" if objective.sparse else "dense"
    return "sparse" if type(objective) is Coverage else "cut" if type(objective) is DirectedCut else None


def has_closed_form(objective: Objective) -> bool:
    """Whether `closed_form` has a formula for it. Asking builds nothing."""
    return form_of(objective) is not None


def closed_form(objective: Objective) -> ClosedForm | None:
    """The exact F of an objective that has a formula for it, and otherwise None."""
    return _FORMS[form][1](objective) if (form := form_of(objective)) else None


def table_of(objective: Objective, weighing: Weighing) -> Table | None:
    """The table of an objective that has a closed form, and otherwise None."""
    return _FORMS[form][0](objective, weighing) if (form := form_of(objective)) else None
