/** Measures each generating method beside its baseline. Name groups to run only those. */
import { parseArgs } from "node:util";
import { compareGenerators, type Estimate, type GeneratorContender } from "../../evaluate.ts";
import { loadJudge, type SuiteName, tokenizer } from "../../mod.ts";
import { MODELS } from "../../zoo/starters.ts";
import { independentBits } from "../../zoo/studies/independent_bits.ts";

const { values: { control, suite, threads }, positionals } = parseArgs({
  options: { control: { type: "string" }, suite: { type: "string", default: "test" }, threads: { type: "string" } },
  allowPositionals: true,
});
const on = (id: string) => tokenizer().model(id).generator();
const bitdance = on("bitdance-group-vq-1");
const rear = on("rear-group-vq-1");
const nextScale = on("var-multi-scale-1");
const flow = on("flow-bright-1");
const each = <const Name>(names: readonly Name[], contender: (name: Name) => [string, GeneratorContender["chain"]]) =>
  Object.fromEntries(names.map(contender));

/** The judge knows 32 px pictures alone. */
const JUDGED = MODELS.filter(({ size }) => size === 32).map(({ id }) => id);

/** Settings that are spelt out were chosen on the tuning suite, as the defaults were. */
const GROUPS: Record<string, Record<string, GeneratorContender["chain"]>> = {
  defaults: each(JUDGED, (id) => [id, on(id)]),
  bitdance: { "binary, independent bits": on("bitdance-binary-1").sampler(independentBits) },
  tada: {
    ...each(["multistep", "euler"], (name) => [`bitdance, ${name}`, bitdance.sampler(name)]),
    ...each(
      ["tada", "multistep", "euler", "sde"],
      (name) => [`flow, ${name}, 4 steps`, flow.sampler(name, { steps: 4 })],
    ),
    ...each(["multistep", "euler"], (name) => [`flow, ${name}`, flow.sampler(name)]),
  },
  sde: { "bitdance, sde": bitdance.sampler("sde"), "flow, sde": flow.sampler("sde") },
  rear: { "rear, power-cosine": rear.guidance("cfg", { scale: 3, power: 0.3 }) },
  "tensor-ar": control ? { "ar, trained as long": on(control) } : {},
  lantern: {
    "rear, lantern, delta 0": rear.sampler("lantern", { delta: 0 }),
    "rear, lantern": rear.sampler("lantern"),
    "rear, lantern, delta 0.4": rear.sampler("lantern", { delta: 0.4 }),
  },
  core2: {
    "rear, unguided": rear.guidance("cfg", { scale: 1 }),
    ...each(["fast", "mixed", "slow"], (mode) => [`rear, core2 ${mode}`, rear.guidance("core2", { mode })]),
    "flow, unguided": flow.guidance("cfg", { scale: 1 }),
    "flow, scale 2": flow.guidance("cfg", { scale: 2 }),
    ...each(["fast", "mixed", "slow", "zigzag"], (mode) => [`flow, core2 ${mode}`, flow.guidance("core2", { mode })]),
  },
  var: {
    "var, scale 2.8": nextScale.guidance("cfg", { scale: 2.8 }),
    "var, temperature 0.3": nextScale.sampler("categorical", { temperature: 0.3 }),
    "var, lsrs": nextScale.sampler("lsrs"),
    "var, ssg": nextScale.guidance("ssg"),
    "var, lsrs and ssg": nextScale.sampler("lsrs").guidance("ssg"),
  },
};

const load = { device: "cpu", threads: threads ? Number(threads) : undefined } as const;
await using judge = await loadJudge(load);
const shown = ({ mean, margin }: Estimate, digits: number, unit = 1) =>
  `${(unit * mean).toFixed(digits)} ± ${(unit * margin).toFixed(digits)}`;
console.log("Chain | Distance | Agreement, % | Diversity | Nearest | Calls | Passes");
let real;
for (const group of positionals.length > 0 ? positionals : Object.keys(GROUPS)) {
  for (const [name, chain] of Object.entries(GROUPS[group]!)) {
    const options = { ...load, suite: suite as SuiteName };
    const { scores, yardstick } = await compareGenerators([{ name, chain }], judge, options);
    const score = scores[0]!;
    const means = [score.diversity.mean.toFixed(2), score.nearest.mean.toFixed(2)];
    const costs = [score.modelCalls, score.modelPasses].map(({ mean }) => mean.toFixed(0));
    console.log([name, shown(score.distance, 1), shown(score.agreement, 1, 100), ...means, ...costs].join(" | "));
    real = yardstick;
  }
}
console.log("Real emoji:", real);
