from itertools import product

import jsonschema
import pytest

from dpsubmod import InputError
from dpsubmod.files.instance import instance_schema
from dpsubmod_verify.audit.conformance.plan import DEFAULT_RUNS, make_plan
from dpsubmod_verify.audit.conformance.probes.designs import FOR_MATROID, FOR_OBJECTIVE
from dpsubmod_verify.audit.power.problem import Problem


@pytest.mark.slow
def test_every_restriction_is_kept_and_loses_no_general_probe():
    for matroid, objective in product(FOR_MATROID, FOR_OBJECTIVE):
        algorithms = ["measured-greedy"] + ["continuous-greedy"] * (objective != "directed_cut")
        for algorithm in algorithms:
            probes = make_plan(algorithm, [matroid], [objective]).probes
            general = {p.name for p in make_plan(algorithm).probes} - {*FOR_MATROID, *FOR_OBJECTIVE}
            assert {probe.name for probe in probes} == general | {matroid, objective}
            assert sum(probe.runs for probe in probes) == DEFAULT_RUNS
            for probe in probes:
                assert probe.instance["matroid"]["type"] == matroid
                assert probe.instance["objective"]["type"] == objective
                assert probe.measured or probe.problem.objective.monotone


def test_every_type_fits_the_schema_and_means_the_same_to_another_reader():
    validator = jsonschema.Draft202012Validator(instance_schema())
    for matroid, objective in zip(FOR_MATROID, [*FOR_OBJECTIVE] * 2, strict=False):
        for probe in make_plan("measured-greedy", [matroid], [objective]).probes:
            validator.validate(probe.instance)
            other = Problem(probe.instance)
            assert {S: other.values[S] for S in other.independent} == pytest.approx(probe.set_values)


def test_what_a_restriction_loses_is_said():
    gaps = make_plan("measured-greedy", "uniform, listed-bases", "coverage").untested()
    assert "matroids: partition, graphic, laminar, linear" in gaps
    assert any("negative gains" in gap for gap in gaps)
    assert make_plan("measured-greedy", FOR_MATROID, FOR_OBJECTIVE, samples=9).untested() == []


def test_the_seed_fixes_the_instances():
    first, again, other = (make_plan("continuous-greedy", seed=seed).probes[0].instance for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"matroids": "grafic"}, "each matroid type"),
        ({"matroids": ""}, "at least one matroid"),
        ({"objectives": 3}, "list of names"),
        ({"objectives": "directed_cut"}, "not monotone"),
        ({"runs": 10}, "at least 2000"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        make_plan("continuous-greedy", **arguments)
