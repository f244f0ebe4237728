"""Line 10, fast: in floats for runs without privacy, and in whole numbers for private runs.

Each built-in kind of objective has one module: `facility_location`, `coverage` and `cuts`.
`forms` lists them. A user's own functions go through `own_values` and `meter`, and `LowSensitivity`
through `totals`.
"""

from dpsubmod.scores.all_sets import IndependentSets
from dpsubmod.scores.base import Scores
from dpsubmod.scores.choose import cover_scores_of, scores_of
from dpsubmod.scores.forms import closed_form, has_closed_form
from dpsubmod.scores.sampled import FastSampledExtension
from dpsubmod.scores.totals import Totals, best_set, totals_of

__all__ = [
    "FastSampledExtension",
    "IndependentSets",
    "Scores",
    "Totals",
    "best_set",
    "closed_form",
    "cover_scores_of",
    "has_closed_form",
    "scores_of",
    "totals_of",
]
