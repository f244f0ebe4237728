"""The names that `import dpsubmod` offers, and where each is defined."""

from dpsubmod.apps.locate import locate
from dpsubmod.apps.select import select
from dpsubmod.errors import InputError
from dpsubmod.matroids import (
    GraphicMatroid,
    LaminarMatroid,
    LinearMatroid,
    ListedBasesMatroid,
    Matroid,
    MatroidIntersection,
    OracleMatroid,
    PartitionMatroid,
    UniformMatroid,
    find_matroid_violation,
)
from dpsubmod.objectives import (
    Coverage,
    DirectedCut,
    FacilityLocation,
    LowSensitivity,
    Objective,
    SetFunctions,
    ValueTable,
    VectorObjective,
    find_monotonicity_violation,
    find_range_violation,
    find_submodularity_violation,
)
from dpsubmod.privacy.guarantee import Guarantee
from dpsubmod.runs.calibration import calibrate, sharp_delta, sharp_epsilon
from dpsubmod.runs.estimate import Estimate, private_value
from dpsubmod.runs.gains import multilinear_extension
from dpsubmod.runs.maximize import maximize
from dpsubmod.runs.not_private import (
    aided_measured_continuous_greedy,
    brute_force_optimum,
    continuous_greedy,
    greedy,
    lazy_greedy,
    measured_continuous_greedy,
    random_basis,
)
from dpsubmod.runs.paper import private_continuous_greedy, private_measured_continuous_greedy
from dpsubmod.runs.private_baselines import private_cover_greedy, private_greedy, subsample_greedy
from dpsubmod.runs.result import Result
from dpsubmod.runs.rivals import private_aided_continuous_greedy, private_exhaustive
from dpsubmod.witness import Witness

__all__ = [
    "Coverage",
    "DirectedCut",
    "Estimate",
    "FacilityLocation",
    "GraphicMatroid",
    "Guarantee",
    "InputError",
    "LaminarMatroid",
    "LinearMatroid",
    "ListedBasesMatroid",
    "LowSensitivity",
    "Matroid",
    "MatroidIntersection",
    "Objective",
    "OracleMatroid",
    "PartitionMatroid",
    "Result",
    "SetFunctions",
    "UniformMatroid",
    "ValueTable",
    "VectorObjective",
    "Witness",
    "aided_measured_continuous_greedy",
    "brute_force_optimum",
    "calibrate",
    "continuous_greedy",
    "find_matroid_violation",
    "find_monotonicity_violation",
    "find_range_violation",
    "find_submodularity_violation",
    "greedy",
    "lazy_greedy",
    "locate",
    "maximize",
    "measured_continuous_greedy",
    "multilinear_extension",
    "private_aided_continuous_greedy",
    "private_continuous_greedy",
    "private_cover_greedy",
    "private_exhaustive",
    "private_greedy",
    "private_measured_continuous_greedy",
    "private_value",
    "random_basis",
    "select",
    "sharp_delta",
    "sharp_epsilon",
    "subsample_greedy",
]
