"""What block greedy offers in a draw, and what `Barring` passes on."""

from itertools import combinations
from unittest.mock import Mock

import pytest

import dpsubmod as dp
from dpsubmod.algorithms.barring import Barring
from dpsubmod.algorithms.block_greedy import block_greedy, most_blocks


@pytest.mark.parametrize(("rank", "draws", "block"), [(2, 2, 1), (3, 2, 2), (5, 2, 3), (6, 3, 2)])
def test_a_draw_offers_each_block_once(rank, draws, block):
    matroid, D = dp.UniformMatroid(6, rank), Mock(**{"draw.return_value": ()})
    block_greedy(D, matroid, draws)
    (offers,) = D.draw.call_args.args
    blocks = {B for size in range(block + 1) for B in combinations(range(6), size)}
    assert {*offers, *((*S, u) for S in offers for u in offers[S])} == blocks
    assert (D.draw.call_count, most_blocks(matroid, draws, 100)) == (draws, len(blocks))


def test_the_count_of_blocks_stops_only_above_its_limit():
    assert most_blocks(dp.UniformMatroid(6, 6), 2, 1 + 6) == 1 + 6 + 15


def test_barring_asks_for_the_same_samples_and_rounds():
    D = Mock(**{"open.return_value": (Mock(bound=1), None)})
    Barring(D, frozenset(), 2).open(7, 3)
    D.open.assert_called_once_with(7, 3)
