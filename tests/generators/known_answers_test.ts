// Methods whose gain does not show in the studies, run on models that are exact. They tell a weak model from wrong code.
import assert from "node:assert/strict";
import { imageBart, keptShare } from "../../src/generators/imagebart.ts";
import { tensorAr } from "../../src/generators/tensor_ar.ts";
import { cfg } from "../../src/guidance/cfg.ts";
import { core2 } from "../../src/guidance/core2.ts";
import { zeros } from "../../src/math/tensor.ts";
import { categorical } from "../../src/samplers/categorical.ts";
import { assertClose } from "../support/index.ts";

const PICTURES = 400;
const SHAPES = { layers: 1, heads: 1, headWidth: 1, patch: 2, history: 4 };
const prompts = { encode: () => zeros([2 * PICTURES, 1]) };
const rowOf = ({ data, shape }, row: number) => [...data.subarray(row * shape.at(-1), (row + 1) * shape.at(-1))];

/** A graph whose logits are the logarithms of `weightsOf(inputs, picture)`. */
const exactGraph = (weightsOf) => ({
  run: (inputs) => ({
    floats: () => ({
      data: Float32Array.from(Array.from({ length: PICTURES }, (_, row) => weightsOf(inputs, row)).flat(), Math.log),
    }),
    resident: () => ({ ...zeros([0]), tensor: { dims: [0, 0, Infinity] } }),
  }),
});

async function drawn(generator, source?) {
  const pictures = Array.from({ length: PICTURES }, (_, seed) => ({ seed }));
  const job = { pictures, source, guidance: () => cfg({ scale: 1 }), counter: { countModel() {} } };
  return (await Array.fromAsync(generator.run(job))).at(-1).ids;
}

Deno.test("an exact ImageBART completes an upper half from the lower, which raster order can only guess", async () => {
  // Every picture is one of eight plain colours.
  const codes = 8;
  const rates = [0.25, 0.35, 1];
  const levels = rates.map((rate, level) => {
    let noisier;
    const likelihood = (token: number, colour: number, steps: number) =>
      keptShare(rates.slice(0, steps)) * +(token === colour) + (1 - keptShare(rates.slice(0, steps))) / codes;
    const step = exactGraph(({ tokens, positions: { data: [position] } }, row) => {
      const before = rowOf(tokens, row).slice(SHAPES.history - position);
      const after = noisier ? rowOf(noisier, row).slice(position + 1) : [];
      return Array.from({ length: codes }, (_, colour) =>
        [
          ...before.map((token) => likelihood(token, colour, level)),
          ...after.map((token) => likelihood(token, colour, level + 1)),
        ].reduce((product, each) => product * each, 1));
    });
    const encoder = { run: ({ tokens }) => (noisier = tokens, { floats: () => zeros([2 * PICTURES, 1, 1]) }) };
    return { rate, step, encoder: rate < 1 ? encoder : undefined };
  });
  const rightShare = async (refinements: number) => {
    const generator = imageBart({ prompts, levels, shapes: SHAPES, side: 2, codes }, categorical({}), { refinements });
    const pictures = await drawn(generator, { ids: [0, 0, 5, 5], cells: [1, 1, 0, 0] });
    return pictures.filter(([first]) => first === 5).length / PICTURES;
  };
  const once = await rightShare(0);
  assert.ok(once > 4 / codes, `${once}`);
  assert.ok(await rightShare(4) > once);
});

Deno.test("an exact TensorAR over-trusts its own guesses, and with their noise restored only equals ar", async () => {
  // Tokens are independent, and 0 four times in five. In training, half of the guesses were replaced.
  const prior = [0.8, 0.2];
  const graph = exactGraph(({ window }, row) => {
    const guess = rowOf(window, row)[1];
    return [...prior.map((share, token) => share * (token === guess ? 0.75 : 0.25)), ...prior];
  });
  const model = { graph, prompts, shapes: SHAPES, side: 6, codes: 2, noise: [0, 0.5] };
  const zeroShare = async (renoise: boolean) => {
    const tokens = (await drawn(tensorAr(model, categorical({}), { renoise }))).flatMap((ids) => [...ids].slice(1));
    return tokens.filter((token) => token === 0).length / tokens.length;
  };
  assertClose(await zeroShare(false), 0.8 * 12 / 13 + 0.2 * 4 / 7, 0.01);
  assertClose(await zeroShare(true), 0.8, 0.01);
});

Deno.test("CoRe²'s slow mode removes an error that the weak model has twice as much of", async () => {
  const erring = (times: number) => Float32Array.of(1 + times * 0.25, -2 + times * 0.5);
  const guide = core2({ mode: "slow", strength: 2, scale: 1 }, { guess: () => Promise.resolve(erring(2)) });
  assert.deepEqual(await guide.guide(erring(1), { index: 0, total: 4, progress: 0 }), erring(0));
});
