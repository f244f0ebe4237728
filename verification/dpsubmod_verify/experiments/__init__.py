"""The paper's experiments and further studies, run through the functions that users call.

    >>> from dpsubmod_verify.experiments import stored_results
    >>> stored_results("cardinality").row("random basis", rank=10).runs
    400

`run_studies` computes results afresh. They come from the data without noise, so they are not private.
"""

from dpsubmod_verify.experiments.pickups import load_pickups
from dpsubmod_verify.experiments.plots import plot_panel, plot_study
from dpsubmod_verify.experiments.runner import MeanValue, mean_value, run_studies
from dpsubmod_verify.experiments.studies import FIGURE_1, STUDIES
from dpsubmod_verify.experiments.table import Results, Row, stored_results

__all__ = [
    "FIGURE_1",
    "STUDIES",
    "MeanValue",
    "Results",
    "Row",
    "load_pickups",
    "mean_value",
    "plot_panel",
    "plot_study",
    "run_studies",
    "stored_results",
]
