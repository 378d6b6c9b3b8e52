/** Times every starter chain and edit, warm. Run it on an otherwise idle machine. */
import process from "node:process";
import { tokenizer } from "../../mod.ts";
import { namesFor } from "../../src/catalog/compatibility.ts";
import { editorsFor } from "../../src/catalog/edits.ts";
import { MODELS } from "../../zoo/starters.ts";
import { inTurns, type Spread, timer } from "./timing.ts";

const timed = async (work: (seed: number) => unknown) => (await inTurns({ work: timer(work) }, 3, { burst: 3 })).work;

const chains: Record<string, Spread> = {};
for (const { id, generator } of MODELS.filter(({ generator }) => generator)) {
  for (const sampler of namesFor("sampler", { generator })) {
    for (const guidance of namesFor("guidance", { generator, sampler })) {
      // The builder checks these names as it loads.
      const chain = tokenizer().model(id).generator().sampler(sampler as "euler").guidance(guidance as "cfg");
      await using pipeline = await chain.load({ device: "cpu" });
      chains[`${id} ${sampler} ${guidance}`] = await timed((seed) => pipeline.generate({ prompt: "cat face", seed }));
    }
  }
}
const [image] = (await (await tokenizer().generator().load()).generate({ prompt: "red heart", seed: 0 })).images;
const edits: Record<string, Spread> = {};
const EDITS = [
  { method: "inpaint", extend: { bottom: 32 } },
  { method: "inversion", sourcePrompt: "red heart" },
  { method: "vary" },
] as const;
for (const { method, ...options } of EDITS) {
  for (const name of editorsFor(method)) {
    await using pipeline = await tokenizer().generator(name).load({ device: "cpu" });
    for (const form of method === "inversion" ? ["masked", "multinomial"] as const : [undefined]) {
      const edit = (seed: number) => pipeline.edit({ image, method, prompt: "blue heart", seed, form, ...options });
      edits[`${name} ${method} ${form ?? ""}`.trim()] = await timed(edit);
    }
  }
}
if (process.argv.includes("--json")) console.log(JSON.stringify({ chains, edits }, undefined, 2));
else console.table({ ...chains, ...edits });
