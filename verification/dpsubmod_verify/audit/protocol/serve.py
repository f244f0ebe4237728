"""Our own implementation behind the audit's protocol: `python -m dpsubmod_verify.audit.protocol.serve`."""

import json
import sys
from random import Random

import click

from dpsubmod import InputError
from dpsubmod.cli.console import run_command
from dpsubmod.files.instance import parse_instance
from dpsubmod.files.strict_json import as_record, parse_json
from dpsubmod.runs.table import ALGORITHMS, ANALYSES
from dpsubmod.validation import one_of, whole_number
from dpsubmod_verify.audit.protocol.messages import Json

__all__ = ["answer"]


def answer(request: Json, *, picks: bool = True, seeds: Random | None = None, **options: object) -> Json:
    """The reply to one request, from the very functions that users call. `options` are passed to them."""
    keys = ("instance", "algorithm", "epsilon", "delta", "rounds", "runs")
    as_record(request, "the request", keys, ("samples",))
    instance = parse_instance(request["instance"])
    algorithm = ALGORITHMS[one_of(request["algorithm"], "the algorithm", ANALYSES)]
    options |= {key: request[key] for key in ("epsilon", "delta", "rounds", "samples") if key in request}
    for key in ("rounds", "samples", "dummies"):
        if not algorithm.takes(key):
            options.pop(key, None)
    runs = []
    for _ in range(whole_number(request["runs"], "runs")):
        seed = seeds.getrandbits(64) if seeds else None
        result = algorithm.function(instance.objective, instance.matroid, seed=seed, **options)
        run: Json = {"selected": sorted(result.selected)}
        runs.append(run | {"picks": list(map(list, result.picks))} if picks else run)
    return {"runs": runs}


@click.command("python -m dpsubmod_verify.audit.protocol.serve")
@click.option("--no-picks", is_flag=True, help='Reply with "selected" alone.')
@click.option("--no-dummies", is_flag=True, help="Run Algorithm 2 as printed.")
@click.option("--accounting", default="paper", show_default=True, help="How ε₀ follows from ε and δ.")
@click.option("--seed", type=click.IntRange(min=0), help="Make the replies repeatable.")
def _serve(no_picks: bool, no_dummies: bool, accounting: str, seed: int | None) -> None:
    """Answer the audit's requests, one JSON line each, until standard input ends."""
    seeds = None if seed is None else Random(seed)
    for line in filter(bytes.strip, sys.stdin.buffer):
        try:
            request = parse_json(line.decode(errors="replace"))
            reply = answer(
                request, picks=not no_picks, seeds=seeds, accounting=accounting, dummies=not no_dummies
            )
        except InputError as error:
            reply = {"error": str(error)}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    sys.exit(run_command(_serve))
