/** The chains whose pictures `project/seeds_test.ts` pins. Run this file to print the records of new ones. */
// deno-lint-ignore-file no-explicit-any
import { tokenizer } from "../../mod.ts";
import { sha256Hex } from "../../src/math/hash.ts";
import { FAMILY_MODELS, familyOf } from "../../zoo/starters.ts";
import { fixturePath } from "./index.ts";

const generator = (name?: string, options?: object): any => (tokenizer() as any).generator(name, options);

export const SEED_CASES: Record<string, () => any> = {
  default: () => generator(),
  ...Object.fromEntries(
    ["ar", "rear", "tensor-ar", "var", "maskgit", "imagebart", "flow"].map((name) => [name, () => generator(name)]),
  ),
  janus: () => generator("janus").model(fixturePath("hub/janus")),
  diffusion: () => generator("diffusion").model(fixturePath("hub/diffusion")),
  "bitdance on binary": () => generator("bitdance").quantizer("binary"),
  "flow on fae": () => generator().model("flow-fae-1"),
  "bitdance with a shift": () => generator("bitdance").sampler("tada", { shift: 0.3 }),
  "bitdance with sde": () => generator("bitdance").sampler("sde"),
  "flow with a shift": () => generator("flow").sampler("euler", { shift: 2 }),
  "flow with multistep": () => generator("flow").sampler("multistep"),
  "flow with core2": () => generator("flow").guidance("core2"),
  "maskgit with randomness": () => generator("maskgit", { randomness: 3 }),
  "tensor-ar with renoise": () => generator("tensor-ar", { renoise: true }),
  "ar with lantern": () => generator("ar").sampler("lantern"),
  "rear with core2": () => generator("rear").guidance("core2"),
  "var with lsrs and ssg": () => generator("var").sampler("lsrs").guidance("ssg"),
  "bitdance at 128 px": () => generator("bitdance", { size: 128 }),
  "maskgit at 128 px": () => generator("maskgit", { size: 128 }),
  ...Object.fromEntries(
    FAMILY_MODELS.filter(({ generator }) => generator).map(({ id }) => [id, () => generator().model(id)]),
  ),
};

/** The hash of one seed's tokens or latents. WebAssembly rounds alike on every machine. */
export async function recordOf(chain: any): Promise<string> {
  await using pipeline = await chain.load({ device: "wasm" });
  const call = familyOf(pipeline.models[0].id) ? { seed: "ada@example.com" } : { prompt: "cat face", seed: 7 };
  const { tokens } = (await pipeline.generate(call)).images[0];
  const { buffer, byteOffset, byteLength } = tokens.ids ?? tokens.data;
  return sha256Hex(new Uint8Array(buffer, byteOffset, byteLength)).slice(0, 16);
}

if (import.meta.main) {
  const records: Record<string, string> = {};
  for (const [name, chain] of Object.entries(SEED_CASES)) records[name] = await recordOf(chain());
  console.log(JSON.stringify(records, undefined, 2));
}
