// The samplers of tokens, on models small enough to work out by hand.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { neighboursIn } from "../../src/math/neighbours.ts";
import { Random } from "../../src/math/random.ts";
import { argmax, largest, nthLargest } from "../../src/math/select.ts";
import { categorical, type CategoricalOptions, pick, sumOf } from "../../src/samplers/categorical.ts";
import { lantern, type Path, relax, type Speculation, startsOf } from "../../src/samplers/lantern.ts";
import { candidatesAt, lsrs } from "../../src/samplers/lsrs.ts";
import { assertClose, assertFollows, largestGap, SEEDED } from "../support/index.ts";

const STEP = { index: 0, total: 1, progress: 0 };
const RISING = [0.1, 0.2, 0.3, 0.4];
const FALLING = RISING.toReversed();
const of = (options: CategoricalOptions, probabilities = RISING) =>
  categorical(options).probabilities(Float32Array.from(probabilities, (each) => Math.log(each) + 7), STEP);

Deno.test("selection agrees with sorting", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 1 }), fc.nat(), (list, number) => {
      const values = Float32Array.from(list);
      const count = 1 + number % list.length;
      const order = [...list.keys()].sort((a, b) => list[b] - list[a]);
      assert.equal(nthLargest(values, count), list[order[count - 1]]);
      assert.deepEqual(largest(values, count), order.slice(0, count));
      assert.equal(argmax(values), order[0]);
    }),
    SEEDED,
  );
});

Deno.test("categorical applies the temperature, then top-k, then top-p", () => {
  const cases: [CategoricalOptions, number[]][] = [
    [{}, RISING],
    [{ temperature: 0.5 }, [1, 4, 9, 16].map((each) => each / 30)],
    [{ temperature: 0 }, [0, 0, 0, 1]],
    [{ topK: 2 }, [0, 0, 3 / 7, 4 / 7]],
    [{ topK: 99 }, RISING],
    [{ topP: 0.75 }, [0, 2 / 9, 3 / 9, 4 / 9]],
    [{ topP: 0 }, [0, 0, 0, 1]],
    [{ topK: 3, topP: 0.75 }, [0, 0, 3 / 7, 4 / 7]],
    [{ temperature: 0.5, topP: 0.5 }, [0, 0, 0, 1]],
  ];
  for (const [options, expected] of cases) assert.ok(largestGap(of(options), expected) < 1e-6, JSON.stringify(options));
  assert.ok(largestGap(of({ topP: 0 }, Array(49).fill(1 / 49)), Array(49).fill(1 / 49)) < 1e-6);
});

Deno.test("a draw follows its weights, and never takes one of 0", () => {
  const random = new Random(1);
  const weights = Float32Array.of(0, 1, 0, 3, 0);
  assertFollows(Array.from({ length: 4000 }, () => pick(weights, random.uniform())), [0, 0.25, 0, 0.75, 0]);
  assert.deepEqual([pick(weights, 0), pick(weights, 1 - 2 ** -53)], [1, 3]);
});

const onALine = (count: number) => neighboursIn({ data: Float32Array.of(0, 1, 2, 3), shape: [4, 1] }, count);
type Law = (tokens: number[]) => number[];
const tokensOf = (path: Path) => startsOf(path, 1).map(({ token }) => token);

/** Holds the sampler to the cache's rules: a path is read once, after its parent. */
function pathModel(law: Law) {
  let cached = new Set<Path>();
  const model = {
    calls: 0,
    read(paths: readonly Path[]) {
      model.calls++;
      for (const path of paths) {
        assert.ok(!cached.has(path) && (!path.parent || cached.has(path.parent)));
        cached.add(path);
      }
      return Promise.resolve((path: Path) => Promise.resolve(Float32Array.from(law(tokensOf(path)))));
    },
    rollBack(kept: Path | undefined) {
      cached = new Set(startsOf(kept).filter((path) => cached.has(path)));
      return Promise.resolve();
    },
  };
  return model;
}

const random = new Random(5);
async function speculate(target: Law, drafter: Law, settings: Partial<Speculation>) {
  const models = { target: pathModel(target), drafter: pathModel(drafter) };
  const defaults = { delta: 0, draft: "chain", depth: 1, breadth: 2, nodes: 4, length: 3, greedy: false } as const;
  const rounds = await Array.fromAsync(
    lantern({ ...defaults, ...models, neighbours: onALine(4), uniform: () => random.uniform(), ...settings }),
  );
  assert.equal(models.target.calls, rounds.length);
  return { rounds, tokens: tokensOf(rounds.at(-1)!.path) };
}
const repeated = <T>(times: number, run: () => Promise<T>) => Array.fromAsync({ length: times }, run);

Deno.test("neighbours are listed by distance, with ties to the lower index", () => {
  assert.deepEqual([0, 1, 2, 3].map((code) => [...onALine(4)(code)]), [[1, 2, 3], [0, 2, 3], [1, 3, 0], [2, 1, 0]]);
  assert.deepEqual([...onALine(1)(2)], []);
});

Deno.test("the relaxed target sums to 1, and lies less than delta from the target", () => {
  const weights = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(weights, fc.nat(3), fc.integer({ min: 1, max: 99 }), (counts, draft, percent) => {
      const target = of({}, counts);
      const relaxed = relax(target, draft, onALine(4)(draft), percent / 100);
      const variation = relaxed.reduce((sum, value, code) => sum + Math.abs(value - target[code]), 0) / 2;
      assertClose(sumOf(relaxed), 1, 1e-6);
      assertClose(variation, relaxed[draft] - target[draft], 1e-6);
      assert.ok(variation < percent / 100 + 1e-6);
      assert.ok(relax(target, draft, onALine(2)(draft), percent / 100)[draft] <= relaxed[draft]);
      assert.ok(relax(target, draft, onALine(4)(draft), percent / 200)[draft] <= relaxed[draft]);
    }),
    SEEDED,
  );
  // The walk stops at the first code that does not fit, though a later one would.
  assert.deepEqual([...relax(Float32Array.of(0.25, 0.5, 0.125, 0.125), 0, [1, 2, 3], 0.3)], [0.25, 0.5, 0.125, 0.125]);
});

Deno.test("one draft has the acceptance rate and the law that the formulas give", async () => {
  const cases: [number[], Partial<Speculation>, number, number[]][] = [
    [FALLING, { delta: 0 }, 0.6, RISING],
    [FALLING, { delta: 0.25, neighbours: onALine(1) }, 0.6, RISING],
    [FALLING, { delta: 0.25 }, 0.9, [0.3, 0.3, 0.225, 0.175]],
    [[1, 0, 0, 0], { delta: 0.25 }, 0.3, [0.3, 0, 0.3, 0.4]],
    [[1, 0, 0, 0], { ratio: 2.5 }, 0.3, [0.3, 0, 0.3, 0.4]],
    [RISING, { delta: 0.25 }, 1, RISING],
  ];
  for (const [drafter, settings, rate, law] of cases) {
    const runs = await repeated(3000, () => speculate(() => RISING, () => drafter, settings));
    assertFollows(runs.map(({ rounds }) => rounds[1].accepted), [1 - rate, rate]);
    assertFollows(runs.map(({ tokens }) => tokens[1]), law);
  }
});

Deno.test("a chain gains (1 − a^(g+1)) / (1 − a) tokens a call", async () => {
  const runs = await repeated(3000, () => speculate(() => RISING, () => FALLING, { depth: 3, length: 5 }));
  const gained = runs.reduce((sum, { rounds }) => sum + rounds[1].accepted + 1, 0) / runs.length;
  assertClose(gained, (1 - 0.6 ** 4) / 0.4, 0.07);
});

/** Each law depends on the whole sequence, so that a wrong cache entry would show. */
const turning = (law: number[]): Law => (tokens) =>
  law.map((_, code) => law[(code + tokens.reduce((sum, token, at) => sum + token * (at + 1), 0)) % 4]);

for (const draft of ["chain", "tree"] as const) {
  Deno.test(`at delta 0, whole sequences from a ${draft} follow the target`, async () => {
    const target = turning(RISING);
    const drafter = turning([0.5, 0.05, 0.3, 0.15]);
    const runs = await repeated(12_000, () => speculate(target, drafter, { draft, depth: 2, length: 4 }));
    const law = Array.from({ length: 256 }, (_, number) => {
      const tokens = [6, 4, 2, 0].map((shift) => number >> shift & 3);
      return tokens.reduce((product, token, at) => product * target(tokens.slice(0, at))[token], 1);
    });
    assertFollows(runs.map(({ tokens }) => tokens.reduce((number, token) => 4 * number + token)), law);
    const loose = await repeated(2000, () => speculate(target, drafter, { draft, depth: 2, length: 4, delta: 0.25 }));
    assert.throws(() =>
      assertFollows(loose.map(({ tokens }) => tokens.reduce((number, token) => 4 * number + token)), law)
    );
  });

  Deno.test(`greedy and at delta 0, a ${draft} gives the target's own greedy sequence`, async () => {
    const target = turning(RISING);
    const expected: number[] = [];
    while (expected.length < 12) expected.push(argmax(Float32Array.from(target(expected))));
    for (const drafter of [target, turning([0.1, 0.2, 0.4, 0.3]), () => FALLING]) {
      assert.deepEqual(
        (await speculate(target, drafter, { draft, depth: 3, length: 12, greedy: true })).tokens,
        expected,
      );
    }
  });
}

/** Maps of two fair bits, for three pictures. */
function twoBits(scoreOf: (ids: Uint32Array, latents: Float32Array) => number, random: Random) {
  const problem = {
    scale: 1,
    scored: 0,
    draw: () =>
      [0, 1, 2].map(() => ({
        ids: Uint32Array.of(+(random.uniform() < 0.5), +(random.uniform() < 0.5)),
        latents: Float32Array.of(random.uniform()),
      })),
    score(candidates: readonly { ids: Uint32Array; latents: Float32Array }[]) {
      problem.scored += candidates.length;
      return Promise.resolve(Float32Array.from(candidates, ({ ids, latents }) => scoreOf(ids, latents)));
    },
  };
  return problem;
}

Deno.test("lsrs keeps the best of its candidates", async () => {
  const winners = async (scoreOf: Parameters<typeof twoBits>[0], candidates: number, seed = 3, times = 1000) => {
    const problem = twoBits(scoreOf, new Random(seed));
    const all = (await repeated(times, () => lsrs(problem, { candidates }))).flat();
    assert.equal(problem.scored, candidates > 1 ? all.length * candidates : 0);
    return all;
  };
  const agreeing = await winners(([a, b]) => +(a === b), 3);
  assertFollows(agreeing.map(({ ids: [a, b] }) => +(a === b)), [1 / 8, 7 / 8]);
  assertFollows((await winners(() => 1, 3)).map(({ ids: [a, b] }) => 2 * a + b), [0.25, 0.25, 0.25, 0.25]);
  for (const [candidates, times] of [[4, 1000], [300, 10]]) {
    const best = await winners((_, [quantile]) => quantile, candidates, 3, times);
    assertClose(
      best.reduce((sum, { latents }) => sum + latents[0], 0) / best.length,
      candidates / (candidates + 1),
      0.01,
    );
    assert.deepEqual(await winners((_, [quantile]) => 8 * quantile, candidates, 3, times), best);
  }
  assert.deepEqual(await winners(() => NaN, 1, 9, 1), twoBits(() => 0, new Random(9)).draw());
});

Deno.test("lsrs starts at the second scale, unless a list says otherwise", () => {
  const counts = (options: object) => [0, 1, 2, 3].map((scale) => candidatesAt(scale, options));
  assert.deepEqual(counts({ candidates: 8 }), [1, 8, 8, 8]);
  assert.deepEqual(counts({ candidates: 8, firstScale: 4 }), [1, 1, 1, 8]);
  assert.deepEqual(counts({ candidates: [2, 9, 4] }), [2, 9, 4, 1]);
});
