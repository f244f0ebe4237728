"""Line 10, fast: in floats for runs without privacy, and in whole numbers for private runs.

Each built-in kind of objective has one module: `facility_location`, `coverage` and `cuts`.
`forms` lists them. A user's own functions go through `own_values` and `meter`, and `LowSensitivity`
through `totals`.
"""

from dpsubmod.scores.base import Scores
from dpsubmod.scores.choose import cover_scores_of, scores_of
from dpsubmod.scores.forms import closed_form, has_closed_form
from dpsubmod.scores.sampled import FastSampledExtension

__all__ = ["FastSampledExtension", "Scores", "closed_form", "cover_scores_of", "has_closed_form", "scores_of"]
