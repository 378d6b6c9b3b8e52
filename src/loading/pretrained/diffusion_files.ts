/** Finds Stable Diffusion's graphs and its text tokenizer among a repository's files. Exporters name them variously. */
import { DTYPE_SUFFIXES, DTYPES } from "./dtypes.ts";

const GRAPHS = {
  unet: /unet/i,
  text_encoder: /text.?encoder/i,
  vae_decoder: /vae.?decoder/i,
  vae_encoder: /vae.?encoder/i,
};
const SUFFIX = new RegExp(`(${Object.values(DTYPE_SUFFIXES).join("|")})\\.onnx$`);
const DTYPE_FOLDER = new RegExp(`^(${DTYPES.join("|")})/`);

/** Optimum's own name if it is there, and otherwise the shortest of those that name the graph. */
function stemOf(graph: keyof typeof GRAPHS, files: readonly string[]): string | undefined {
  const stems = files.filter((name) => name.endsWith(".onnx") && GRAPHS[graph].test(name) && name.split("/").length < 3)
    .map((name) => name.replace(SUFFIX, "").replace(DTYPE_FOLDER, "")).sort().sort((a, b) => a.length - b.length);
  return stems.find((stem) => stem === `${graph}/model`) ?? stems[0];
}

/** Each graph's path without its suffix. */
export function graphStems(files: readonly string[]): Record<string, string> {
  const graphs = Object.keys(GRAPHS) as (keyof typeof GRAPHS)[];
  return Object.fromEntries(graphs.map((graph) => [graph, stemOf(graph, files) ?? `${graph}/model`]));
}

export function isDiffusion(files: readonly string[]): boolean {
  return files.includes("model_index.json") || Boolean(stemOf("unet", files) && stemOf("vae_decoder", files));
}

export function hasSecondTextEncoder(files: readonly string[]): boolean {
  return files.some((name) => /text.?encoder.?2\b/i.test(name));
}

/** By their roles. A `tokenizer.json` holds the merges too. */
export function textFiles(files: readonly string[]): Record<string, string> {
  const find = (name: string): string | undefined => [`tokenizer/${name}`, name].find((each) => files.includes(each));
  const whole = find("tokenizer.json");
  const textConfig = find("tokenizer_config.json");
  const specialTokens = find("special_tokens_map.json");
  const parts = {
    vocabulary: find("vocab.json") ?? "tokenizer/vocab.json",
    merges: find("merges.txt") ?? "tokenizer/merges.txt",
  };
  return {
    ...whole && !Object.values(parts).every((name) => files.includes(name)) ? { vocabulary: whole } : parts,
    ...textConfig && { textConfig },
    ...specialTokens && { specialTokens },
  };
}
