/** Makes the generators whose graphs and text tokenizers come from others' repositories. */
import type { GeneratorManifest } from "../../zoo/manifest.ts";
import type { Sampling } from "../generators/denoising.ts";
import { diffusion } from "../generators/diffusion.ts";
import type { ImageGenerator } from "../generators/generator.ts";
import { janus } from "../generators/janus.ts";
import { scheduleConfig } from "../generators/noise_schedule.ts";
import { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import { clipReader, janusReader, type TextReader } from "../text/free_text.ts";
import type { PromptReader } from "../text/prompt.ts";
import { validate } from "../validation.ts";
import type { ModelFiles } from "../loading/model_files.ts";

type Files = ModelFiles<GeneratorManifest>;

interface Ingredients {
  readonly files: Files;
  readonly latentShape: readonly number[];
  readonly vocabulary: PromptReader;
}

function graphsOf<Role extends string>({ graph }: Files, ...roles: Role[]): Record<Role, PretrainedGraph> {
  return Object.fromEntries(roles.map((role) => [role, new PretrainedGraph(graph(role))])) as never;
}

export async function foreignReader({ manifest, json, text }: Files): Promise<PromptReader> {
  const common = { vocabulary: await json("vocabulary"), textConfig: await json("textConfig") };
  if (manifest.generator === "janus") {
    return janusReader({ ...common, processor: await json("processor"), config: await json("config") });
  }
  const specialTokens = manifest.files.specialTokens && await json("specialTokens");
  return clipReader({ ...common, merges: await text("merges"), specialTokens });
}

export function makeJanus(
  { files, latentShape, vocabulary }: Ingredients,
  codes: number,
  sampler: TokenSampler,
): ImageGenerator {
  const graphs = graphsOf(files, "prompt", "step", "head", "embedder");
  const { padding } = vocabulary as TextReader;
  return janus({ graphs, shapes: files.manifest.shapes as never, side: latentShape[0]!, codes, padding }, sampler);
}

export async function makeDiffusion(
  { files, latentShape, vocabulary }: Ingredients,
  sampling: Sampling,
): Promise<ImageGenerator> {
  const config = validate(scheduleConfig, await files.json("schedule"), "The noise schedule", "invalid-model");
  const graphs = graphsOf(files, "prompt", "denoiser");
  const shapes = files.manifest.shapes as never;
  return diffusion({ graphs, config, empty: vocabulary.ids([]), shapes, latentShape }, sampling);
}
