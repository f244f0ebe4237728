// The audit's protocol: one JSON request a line in, one JSON reply a line out.
//
//     dpsubmod-verify audit --command "node serve.mjs" --algorithm continuous-greedy
//
// An argument seeds the runs. The generator is for testing: it is not secure, and so not private.
import { createInterface } from "node:readline";
import { run } from "./algorithm.mjs";
import { byName, load } from "./instance.mjs";
import { lineTwo } from "./parameters.mjs";

// Knuth's 64-bit linear congruence; only its high bits are used.
function seeded(state) {
  return () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 11n) / 2 ** 53;
  };
}
const random = process.argv[2] ? seeded(BigInt(process.argv[2])) : Math.random;

function choose(probabilities) {
  let left = random();
  const index = probabilities.findIndex((p) => (left -= p) < 0);
  return index >= 0 ? index : probabilities.findLastIndex((p) => p > 0);
}

// Thousands of runs visit the same few points.
function remembering(G) {
  const known = new Map();
  return (y) => {
    const key = Object.values(y).join();
    if (!known.has(key)) known.set(key, G(y));
    return known.get(key);
  };
}

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  const problem = load(request.instance);
  problem.G = remembering(problem.G);
  const settings = { ...request, epsilon0: lineTwo(request), dummies: request.algorithm === "measured-greedy" };
  // Line 3, under --samples: each run draws its own vectors, and keeps them for all its picks.
  const vectors = () => Array.from({ length: request.samples }, () => byName(problem.elements, random));
  const runs = Array.from({ length: request.runs }, () => {
    const own = request.samples ? load(request.instance, vectors()) : problem;
    const { selected, picks } = run(own, settings, choose);
    return { selected, picks };
  });
  console.log(JSON.stringify({ runs }));
}
