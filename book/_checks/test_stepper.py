"""Work the step-through, and hold what it shows against the real algorithms."""

import math

import pytest

from book._checks.contents import parsed
from dpsubmod import calibrate, multilinear_extension
from dpsubmod.algorithms.dummies import Dummy
from dpsubmod.extensions import EnumeratedExtension
from dpsubmod_verify.law import body_of, replay
from dpsubmod_verify.teaching import town

# By algorithm: the chapter's agents, the run that Next follows, and another. A dash is a pass.
RUNS = {
    "continuous-greedy": (town.coverage(3), "BA CA CA", "DE BA AB"),
    "measured-greedy": (town.petitions(30), "AC A- A-", "-E BD --"),
}


def column(tab, name):
    texts = tab.locator(f".stepper td.{name} .number").all_inner_texts()
    numbers = [None if text == "–" else float(text.strip("<>%").replace("−", "-")) for text in texts]
    return dict(zip([*town.SITES, None], numbers, strict=False))


def follow(tab, algorithm, run, move):
    """Make each pick of `run` by calling `move`, and compare every number shown on the way."""
    f = RUNS[algorithm][0]
    picks = [[None if u == "-" else u for u in base] for base in run.split()]
    epsilon0 = calibrate(epsilon=1, delta=1e-6, algorithm=algorithm).epsilon0
    body = body_of(algorithm, EnumeratedExtension(f), town.one_per_bank(), epsilon0=epsilon0, rounds=3)
    path = replay(body, picks)
    for pick, u in zip(path.picks, [u for base in picks for u in base], strict=True):
        gains, chances = column(tab, "gain"), column(tab, "chance")
        for v in gains:
            same = [w for w in pick.scores if w == v or (v is None and isinstance(w, Dummy))]
            assert gains[v] == (pytest.approx(pick.scores[same[0]], abs=0.051) if same else None)
            chance = 100 * math.fsum(pick.probabilities[w] for w in same)
            assert chances[v] == (pytest.approx(chance, abs=0.1) if same else None)
        move(u)
    heights = tab.locator(".stepper td.y .number").all_inner_texts()
    assert heights[:5] == [str(height) for height in path.value.y.values()]
    assert tab.inner_text(".stepper .value") == f"F(y) = {multilinear_extension(f, path.value.y):.1f}"
    assert tab.get_attribute(".stepper .next", "aria-disabled") == "true"


@pytest.mark.parametrize("algorithm", RUNS)
def test_the_control_shows_the_real_run_by_keyboard_and_by_pointer(reader, site, algorithm):
    _, recorded, another = RUNS[algorithm]
    tab = reader.open(site / f"algorithms/{algorithm}.html", site)
    address = tab.url
    tab.focus(".stepper .back")
    tab.keyboard.press("Tab")
    follow(tab, algorithm, recorded, lambda _: tab.keyboard.press("Enter"))
    # One press too many must neither fail nor turn the page.
    for _ in range(7):
        tab.keyboard.press("ArrowLeft")
    follow(tab, algorithm, recorded, lambda _: tab.keyboard.press("ArrowRight"))
    tab.click(".stepper .again")
    follow(tab, algorithm, another, lambda u: tab.click(f'.stepper [aria-label="Take {u or "pass"}"]'))
    assert (tab.url, reader.faults) == (address, [])


def test_a_wrong_gain_is_noticed(reader, site, plant):
    stepper = str(parsed(site / "algorithms/continuous-greedy.html").select_one(".stepper"))
    page = plant(stepper.replace("[70.0,", "[71.0,"))
    tab = reader.open(page, page.parent)
    with pytest.raises(AssertionError, match=r"71\.0"):
        follow(tab, "continuous-greedy", "BA CA CA", lambda _: tab.click(".stepper .next"))


@pytest.mark.parametrize("algorithm", RUNS)
def test_the_source_is_beside_the_pseudocode_or_below_it_on_a_phone(reader, site, algorithm):
    tab = reader.open(site / f"algorithms/{algorithm}.html", site)
    assert tab.locator(".listing-number").all_inner_texts() == [str(k) for k in range(1, 16)]
    row = tab.locator(".listing-row", has_text="exponential_mechanism")
    assert row.locator(".listing-number").inner_text() == "11"
    for width, along, extent in [(390, "y", "height"), (1280, "x", "width")]:
        tab.set_viewport_size({"width": width, "height": 900})
        says, code = (row.locator(part).bounding_box() for part in (".listing-says", "pre"))
        assert code[along] >= says[along] + says[extent] - 1
