import assert from "node:assert/strict";
import { tokenizer } from "../../mod.ts";
import { copyModel, paint, scratch } from "../support/index.ts";

const disc = paint(32, 32, (x, y) => Math.hypot(x - 16, y - 16) < 10 ? [200, 200, 200, 255] : [0, 0, 0, 255]);
const upperHalf = paint(32, 32, (_, y) => y < 16 ? [255, 255, 255, 255] : [0, 0, 0, 255]);

/** Of the tokens of the lower half, which an edit of the upper half is to keep, the share that `encode` gives too. */
async function keptShare(fields: object): Promise<number> {
  using folder = scratch();
  const model = copyModel("imagebart-group-vq-1", folder.at("own"), {}, { id: "own", ...fields });
  await using pipeline = await tokenizer().model(model).generator().load({ device: "cpu", threads: 1 });
  const { ids } = await pipeline.encode(disc) as { ids: Uint32Array };
  const { images: [{ tokens }] } = await pipeline.edit({ image: disc, mask: upperHalf, seed: 1 });
  const edited = (tokens as { ids: Uint32Array }).ids;
  return ids.slice(32).filter((id, at) => id === edited[32 + at]).length / 32;
}

Deno.test("a model of opaque pictures edits the picture's own tokens, backdrop and all", async () => {
  assert.equal(await keptShare({ transparent: false }), 1);
});

Deno.test("a plain backdrop is cut out for a model of transparent pictures, and for one that does not say", async () => {
  for (const fields of [{ transparent: true }, {}]) assert.ok(await keptShare(fields) < 0.5);
});
