import json
from html.parser import HTMLParser

import pytest

from dpsubmod import Coverage, InputError, UniformMatroid
from dpsubmod_verify.teaching import step_through, town


def tags(shown):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(shown._repr_html_())
    return found


def test_a_notebook_gets_one_fold_for_each_pick_and_one_for_the_end():
    shown = step_through(*town.trap(), [["B", "A"], ["C", "A"]], epsilon0=0)
    assert [tag for tag, _ in tags(shown)].count("details") == 5
    assert "Round 2, pick 1: takes C\nelement\ty\tstep\tgain\tchance\nA\t1/2\t1/2\t22.5\t33.3%" in repr(shown)
    assert "The end: F(y) = 140.0" in repr(shown)


def test_names_stay_text():
    names = ["<b>'\"&amp;", "</div>"]
    f = Coverage([names[:1]], elements=names)
    found = tags(step_through(f, UniformMatroid(names, 1), [names[:1]], epsilon0=1))
    assert json.loads(found[0][1]["data-run"])["names"] == names
    assert "b" not in dict(found)


def test_dollar_signs_are_no_maths_and_no_element_is_taken_for_a_pass():
    names = ["$5 to $10", "pass"]
    f = Coverage([names], elements=names)
    picks = [["pass"], [None]]
    shown = step_through(f, UniformMatroid(names, 1), picks, epsilon0=1, algorithm="measured-greedy")
    assert "span" not in dict(tags(shown))
    assert json.loads(tags(shown)[0][1]["data-run"])["names"] == [
        "'$5 to $10'",
        "'pass'",
        "pass (no element)",
    ]
    assert "Round 1, pick 1: takes 'pass'" in repr(shown)


@pytest.mark.parametrize(
    ("picks", "epsilon0", "cause"),
    [
        ([], 1, "must be a round"),
        ([["A"]], 1, "2 picks"),
        ([["B", "C"]], 1, "C is not a candidate for pick 2 of round 1"),
        ([["A", None]], 1, "pass is not a candidate"),
        ([["A", "B"]], -1, "epsilon0"),
        ([["A", "B"]], float("nan"), "epsilon0"),
    ],
)
def test_an_impossible_run_is_refused(picks, epsilon0, cause):
    with pytest.raises(InputError, match=cause):
        step_through(*town.trap(), picks, epsilon0=epsilon0)
