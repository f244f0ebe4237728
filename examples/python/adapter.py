"""The audit's protocol around a function of your own. It reads uniform matroids and facility location."""

import json
import sys

import numpy as np
from private_greedy import private_greedy  # yours goes here

# One generator for all requests. An argument seeds it, for tests.
rng = np.random.default_rng(int(sys.argv[1]) if sys.argv[1:] else None)

for line in sys.stdin:
    request = json.loads(line)
    instance, runs = request["instance"], []
    names, agents = instance["elements"], instance["objective"]["agents"]
    values = np.array([[a["values"].get(u, 0) for u in names] for a in agents], float).reshape(-1, len(names))
    counts = np.array([a.get("count", 1) for a in agents], float)
    rank, epsilon = instance["matroid"]["rank"], request["epsilon"]
    for _ in range(request["runs"]):
        positions = private_greedy(values, rank=rank, epsilon=epsilon, rng=rng, counts=counts)
        picks = [names[u] for u in positions]
        runs.append({"selected": picks, "picks": [picks]})
    print(json.dumps({"runs": runs}), flush=True)
