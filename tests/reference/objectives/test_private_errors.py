"""An error says where a person's data are at fault, and does not quote them."""

import networkx as nx
import pandas as pd
import pytest

from dpsubmod import Coverage, DirectedCut, FacilityLocation, InputError, ValueTable
from dpsubmod.validation import show


@pytest.mark.parametrize(
    "build",
    [
        lambda: FacilityLocation([[777]]),
        lambda: FacilityLocation([["777"]]),
        lambda: FacilityLocation([777]),
        lambda: FacilityLocation([[1]], counts=[-777]),
        lambda: FacilityLocation([[1]], people=[["777"]]),
        lambda: FacilityLocation(pd.DataFrame({"a": [1]}, index=["777"]), counts=pd.Series({"x": 1})),
        lambda: Coverage([["777"]], elements="a"),
        lambda: Coverage(pd.DataFrame({"a": [0.777]}), elements="a"),
        lambda: DirectedCut([[("a", "777", 1)]], elements="a"),
        lambda: DirectedCut(nx.Graph([("a", "777")]), elements="a"),
        lambda: ValueTable([{(): 0, ("777",): 1}], elements="a"),
    ],
)
def test_a_constructor_does_not_quote_what_it_refuses(build):
    with pytest.raises(InputError) as refusal:
        build()
    assert "777" not in str(refusal.value)
    assert show("public") == "'public'"
