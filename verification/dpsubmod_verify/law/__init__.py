"""The exact law of the real algorithm bodies, found by walking every path of their random choices.

"Exact" means exhaustive, with no sampling. The probabilities are floats, carried as logarithms.
"""

from dpsubmod_verify.law.bodies import ALGORITHMS, Body, CachedExtension, body_of
from dpsubmod_verify.law.distribution import Law, Picks, exact_law, law_of
from dpsubmod_verify.law.privacy_loss import exact_delta, exact_epsilon, loss_distribution, one_way_delta
from dpsubmod_verify.law.replay import replay
from dpsubmod_verify.law.variants import Variant, WorstCase, worst_case
from dpsubmod_verify.law.walk import Path, Pick, distribution, paths

__all__ = [
    "ALGORITHMS",
    "Body",
    "CachedExtension",
    "Law",
    "Path",
    "Pick",
    "Picks",
    "Variant",
    "WorstCase",
    "body_of",
    "distribution",
    "exact_delta",
    "exact_epsilon",
    "exact_law",
    "law_of",
    "loss_distribution",
    "one_way_delta",
    "paths",
    "replay",
    "worst_case",
]
