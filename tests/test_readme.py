"""The README repeats a few figures and links into the tree. Both must follow what they point to."""

import re
from pathlib import Path

from dpsubmod import calibrate
from dpsubmod_verify.bench import stored_report
from dpsubmod_verify.experiments import stored_results

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text("utf-8")
PROSE = " ".join(README.split())


def broken_links(text):
    targets = re.findall(r'(?:\]\(|src=")([^)"#]+)', text)
    return [target for target in targets if not (ROOT / target).exists()]


def test_links_lead_somewhere():
    assert broken_links(README) == []
    assert broken_links('[a](LICENSE) [b](gone.md#top) <img src="gone.png">') == ["gone.md", "gone.png"]


def test_the_example_prints_what_it_says(capsys):
    # Unseeded, but any other answer has probability below 1e-12.
    code, _ = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    exec(code, {})
    assert f"  # {capsys.readouterr().out.splitlines()[0]}\n" in code


def test_the_speeds_are_the_benchmarks():
    report = stored_report()
    assert f"[{report['distinct-sites-10000'].value:.0f} times as fast]" in PROSE


def test_the_savings_are_the_accountings():
    def saving(algorithm):
        sharp, paper = (
            calibrate(epsilon=0.1, delta=1e-3, algorithm=algorithm, accounting=accounting).epsilon0
            for accounting in ("sharp", "paper")
        )
        return sharp / paper

    assert f"{saving('continuous-greedy'):.1f} times the paper's ε₀ in Algorithm 1" in PROSE
    assert f"{saving('measured-greedy'):.0f} times in Algorithm 2" in PROSE


def test_the_scores_are_the_experiments():
    def score(series, people, digits=0):
        return f"{stored_results('prior').row(series, panel='city', x=people).mean:.{digits}f}"

    ours = "noisy histogram"
    assert f" {score(ours, 1000)} with 1,000 people and {score(ours, 10_000, 1)} with 10,000" in PROSE
    assert f"without privacy scores {score('greedy, not private', 10_000, 1)}," in PROSE
    assert f"the map alone {score('no data at all', 10_000)}." in PROSE
    assert f"100 people score {score(ours, 100)}," in PROSE


def test_the_index_names_statements_that_coq_has():
    stated = re.findall(r"(?m)^Definition (\w+)", (ROOT / "verification/coq/Statements.v").read_text("utf-8"))
    named = re.findall(r"(?m)^\|[^|]*\|[^|]*\|[^|]*\|[^|`]*`(\w+)` \|", README)
    assert len(named) == 11
    assert set(named) <= set(stated)
