import json
import random
import subprocess
import sys

import pytest

from dpsubmod_verify.teaching import answers, pieces
from dpsubmod_verify.teaching.cells import definition_of
from dpsubmod_verify.teaching.feedback import apart, exercise, need_law
from dpsubmod_verify.teaching.session import MOST_CHARACTERS, Session, use_pieces

IMPORT = "from dpsubmod_verify.teaching.pieces import marginal_gain, whose\n"


@pytest.fixture
def session():
    yield Session()
    use_pieces({})


def text(session, *cells, own=None):
    return "".join(content for _, content in session.run(cells, own or {})["outputs"])


def test_a_cell_shows_what_it_prints_and_then_its_last_value(session):
    cell = "from dpsubmod_verify.teaching import table\nprint('<b>')\ndisplay(table(['a'], [[1]]), 1)\n1 + 1"
    reply = json.loads(session.reply(json.dumps({"cells": [cell], "own": {}})))
    assert [kind for kind, _ in reply["outputs"]] == ["text", "html", "text"]
    assert (reply["outputs"][0][1], reply["outputs"][2][1]) == ("<b>\n", "1\n2\n")


def test_a_cell_sees_only_the_cells_before_it_whatever_ran_last(session):
    first = "x = 1\ndef get(): return x"
    assert text(session, first, "x += 1; y = 5", "get()") == "2\n"
    assert text(session, first, "x += 1; get()") == text(session, first, "x += 1; get()") == "2\n"
    assert "NameError" in text(session, first, "y")
    assert text(session, first.replace("1", "7"), "get()") == "7\n"


def test_a_change_to_an_earlier_cells_list_does_not_pile_up(session):
    first = "from random import choice\nsites = [['A']]\nsame = sites\ndef count(): return len(sites[0])"
    assert [text(session, first, "same[0].append('B'); count()") for _ in range(3)] == ["2\n"] * 3
    assert text(session, first, "count()") == "1\n"
    assert text(session, first, "choice(range(10**9))") != text(session, first, "choice(range(10**9))")


def test_earlier_cells_run_once(session):
    first = "import random; x = random.random()"
    assert text(session, first, "x") == text(session, first, "x + 0")


@pytest.mark.parametrize(
    ("cell", "report"),
    [
        ("def f():\n    return 1 / 0\nf()", "line 3: f()\nline 2: return 1 / 0\nZeroDivisionError"),
        ("x = 1\nif x print(x)", "line 2: if x print(x)\nSyntaxError"),
        ("raise SystemExit", "line 1: raise SystemExit\nSystemExit"),
    ],
)
def test_an_error_names_its_cell_and_the_readers_lines(session, cell, report):
    reply = session.run(["pass", cell, "print('never')"], {})
    assert reply["failed"] == 1
    assert reply["outputs"][-1][1].startswith(report)


def test_a_flood_of_output_is_cut(session):
    shown = text(session, "for k in range(10**5): print(k)")
    assert len(shown) < MOST_CHARACTERS + 50
    assert shown.count("left out") == 1


def test_a_piece_that_passes_can_stand_alone_in_a_later_chapter(session):
    setup = "from dpsubmod_verify.teaching.checks import submodular as check\nf = 1 / 1\nplus = set.union"
    answer = "def marginal_gain(f, u, S): return f(plus(S, {u})) - f(S)\ncheck.marginal_gain(marginal_gain)"
    own = session.run([setup, answer], {})["piece"]
    assert "1 / 1" not in own["marginal_gain"]
    assert text(session, IMPORT + "marginal_gain(len, 1, {2})", own=own) == "1\n"
    assert ">you<" in text(session, IMPORT + "whose(marginal_gain)", own=own)
    assert ">the book<" in text(session, IMPORT + "whose(marginal_gain)")
    assert "piece" not in session.run([setup, answer.replace(" - f(S)", "")], {})


SETUP = "import random\nfrom dpsubmod_verify.teaching.checks import submodular as check"
SOLUTION = "def marginal_gain(f, u, S): return f(S | {u}) - f(S)\ncheck.marginal_gain(marginal_gain)"
STARRED = "from math import *\nfrom random import random\n" + SOLUTION.replace("- f(S)", "- fsum([f(S)])")


def test_the_readers_imports_serve_her_answer_and_break_no_later_cell(session):
    later = "marginal_gain(len, 1, {2}), random.random() < 1, pow(2, 3, 5)"
    own = session.run([SETUP, STARRED], {})["piece"]
    assert text(session, SETUP, SOLUTION, STARRED, later) == "(1.0, True, 3)\n"
    assert text(session, SETUP, IMPORT, later, own=own) == "(1.0, True, 3)\n"


def test_an_answer_that_cannot_stand_alone_is_not_offered_to_later_chapters(session):
    reply = session.run(
        [SETUP, "signs = []\nsigns.append(1)\n" + SOLUTION.replace("f(S)", "signs[0] * f(S)")], {}
    )
    assert (reply["passed"], "piece" in reply) == (True, False)
    assert "will not use it" in reply["outputs"][-1][1]


def test_a_crash_names_the_piece_and_its_chapter(session):
    own = {"marginal_gain": "def marginal_gain(f, u, S):\n    return 1 / 0"}
    place = "the marginal_gain that you wrote in the chapter “Diminishing returns”"
    assert f"in {place}: return 1 / 0" in text(session, IMPORT, "marginal_gain(len, 1, {2})", own=own)
    answer = "def mine(*given): return marginal_gain(*given)\ncheck.marginal_gain(mine)"
    assert f"“return 1 / 0”, in {place}, raised ZeroDivisionError" in text(
        session, SETUP, IMPORT, answer, own=own
    )


def test_a_print_after_the_check_does_not_hide_the_verdict(session):
    reply = session.run([SETUP, SOLUTION + "\nprint('done')"], {})
    assert reply["passed"]
    assert [kind for kind, _ in reply["outputs"]] == ["html", "text"]


@pytest.mark.parametrize("pair", [(1 / 3, 0.33333333), (516544, 516544.4), (4 - 1e-15, 4), (1e-20, 0)])
def test_numbers_that_differ_never_print_alike(pair):
    assert len(set(apart(*pair))) == 2


def test_a_check_is_not_misled_by_the_readers_pieces(session):
    setup = "from dpsubmod_verify.teaching.checks import submodular as check"
    answer = "def marginal_gain(f, u, S): return 0"
    assert not session.run([setup, answer, "check.marginal_gain(marginal_gain)"], {"marginal_gain": answer})[
        "passed"
    ]


def test_an_earlier_cell_is_run_without_its_check(session):
    assert text(session, "x = 1\ncheck.undefined(x)", "x") == "1\n"


def test_a_stored_piece_that_no_longer_runs_gives_way_to_the_books(session):
    use_pieces({"marginal_gain": "import nothing_at_all"})
    assert pieces.marginal_gain is answers.marginal_gain


def test_a_definition_takes_what_it_needs_in_order():
    cells = ["import math\nimport os\nk = 1\nprint(k)", "k = 2\ndef f(os): return math.sqrt(k)"]
    assert definition_of("f", cells) == "import math\nk = 1\nk = 2\ndef f(os):\n    return math.sqrt(k)"


@pytest.mark.parametrize(("bias", "passes"), [(0.5, True), (0.6, False)])
def test_a_sampled_check_rejects_a_near_miss_and_leaves_random_as_it_was(bias, passes):
    @exercise
    def fair(coin):
        need_law(coin, {True: 0.5, False: 0.5}, "<A coin>")
        return "Fair."

    state = random.getstate()
    feedback = fair(lambda: random.random() < bias)
    assert (feedback.passed, random.getstate()) == (passes, state)
    assert "<A" not in feedback._repr_html_()


def test_live_cells_import_nothing_that_a_browser_lacks():
    program = (
        "import sys, pkgutil, importlib, dpsubmod_verify.teaching.session\n"
        "from dpsubmod_verify.teaching import checks\n"
        "for module in pkgutil.iter_modules(checks.__path__, checks.__name__ + '.'):\n"
        "    importlib.import_module(module.name)\n"
        "print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert loaded.isdisjoint({"matplotlib", "scipy", "networkx", "hypothesis", "click", "jsonschema", "rich"})
