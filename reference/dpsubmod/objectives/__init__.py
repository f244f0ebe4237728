"""Objectives. All but `LowSensitivity` are decomposable: sums of one bounded submodular f_I per agent."""

from dpsubmod.objectives.coverage import Coverage
from dpsubmod.objectives.directed_cut import DirectedCut
from dpsubmod.objectives.facility_location import FacilityLocation
from dpsubmod.objectives.low_sensitivity import LowSensitivity
from dpsubmod.objectives.objective import Objective
from dpsubmod.objectives.properties import (
    find_monotonicity_violation,
    find_range_violation,
    find_submodularity_violation,
)
from dpsubmod.objectives.set_functions import SetFunctions
from dpsubmod.objectives.value_table import ValueTable
from dpsubmod.objectives.vector_objective import VectorObjective

__all__ = [
    "Coverage",
    "DirectedCut",
    "FacilityLocation",
    "LowSensitivity",
    "Objective",
    "SetFunctions",
    "ValueTable",
    "VectorObjective",
    "find_monotonicity_violation",
    "find_range_violation",
    "find_submodularity_violation",
]
