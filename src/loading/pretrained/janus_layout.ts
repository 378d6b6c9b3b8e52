/** Janus, as onnx-community lays it out for transformers.js. */
import * as z from "zod/mini";
import { wholeNumber } from "../../validation.ts";
import { decoderBytes, described, type Description, entriesOf, GraphChooser } from "./description.ts";
import type { Dtype, DtypeChoice } from "./dtypes.ts";
import { readConfig, type Repository } from "./repository.ts";

const GRAPHS = [
  "language_model",
  "embed_tokens",
  "prepare_inputs_embeds",
  "gen_head",
  "gen_img_embeds",
  "image_decode",
];
const count = wholeNumber(1, 2 ** 24);
const modelConfig = z.object({
  model_type: z.literal("multi_modality", { error: 'must be "multi_modality", as Janus has it' }),
  language_config: z.object({
    hidden_size: count,
    num_hidden_layers: count,
    num_attention_heads: count,
    num_key_value_heads: z.nullish(count),
    head_dim: z.nullish(count),
  }),
  gen_vision_config: z.object({ cls: z.optional(z.string()), params: z.object({ image_token_size: count }) }),
  "transformers.js_config": z.optional(
    z.object({ dtype: z.optional(z.union([z.string(), z.record(z.string(), z.string())])) }),
  ),
});
const processorConfig = z.object({
  num_image_tokens: count.check(
    z.refine((tokens) => Number.isInteger(Math.sqrt(tokens)), { error: "must be a square" }),
  ),
});

export async function describeJanus(repository: Repository, choice?: DtypeChoice): Promise<Description> {
  const config = await readConfig(repository, "config.json", modelConfig);
  const { num_image_tokens: tokens } = await readConfig(repository, "processor_config.json", processorConfig);
  const { language_config: language, gen_vision_config: vision } = config;
  const stride = Number(/\d+$/.exec(vision.cls ?? "")?.[0] ?? 16);
  const shapes = {
    size: stride * Math.sqrt(tokens),
    layers: language.num_hidden_layers,
    heads: language.num_key_value_heads ?? language.num_attention_heads,
    headWidth: language.head_dim ?? language.hidden_size / language.num_attention_heads,
  };

  const stems = Object.fromEntries(GRAPHS.map((graph) => [graph, `onnx/${graph}`]));
  const chooser = new GraphChooser(repository, stems, "language_model", choice);
  const suggested = config["transformers.js_config"]?.dtype;
  const main = await chooser.dtypeOf("language_model", [
    (typeof suggested === "object" ? suggested.language_model : suggested) as Dtype,
  ]);
  // The heads are small, and stay unquantized. Four bits do not shrink a table of embeddings, but eight do.
  const forHeads: Dtype[] = main.endsWith("16") ? ["fp16"] : [];
  const forTable: Dtype[] = main.startsWith("fp") ? [main] : ["int8", "q8"];
  const embedder = chooser.offered("embed_tokens").length > 0 ? "embed_tokens" : "prepare_inputs_embeds";
  const names = { tokenizer: "conv", quantizer: "vq" } as const;
  const card = repository.licence ? `; the repository says ${repository.licence}` : "";
  return described(repository, `DeepSeek Model License${card}`, {
    tokenizer: {
      ...names,
      description: "Janus's decoder. It has no encoder",
      layout: "janus",
      shapes: { stride, alignment: 2 * stride, halo: 0, dimensions: 1, codes: vision.params.image_token_size },
      files: await chooser.files("decoder", "image_decode", []),
      workingBytes: decoderBytes(shapes.size),
    },
    generator: {
      ...names,
      generator: "janus",
      description: `${shapes.size} px pictures from text${chooser.precision("language_model", main)}`,
      shapes,
      defaults: { scale: 5 },
      examples: ["A red fox asleep in the snow, in soft morning light"],
      files: {
        ...await chooser.files("prompt", embedder, forTable),
        ...await chooser.files("step", "language_model", [main]),
        ...await chooser.files("head", "gen_head", forHeads),
        ...await chooser.files("embedder", "gen_img_embeds", forHeads),
        ...await entriesOf(repository, {
          vocabulary: "tokenizer.json",
          textConfig: "tokenizer_config.json",
          processor: "processor_config.json",
          config: "config.json",
        }),
      },
      // Keys and values, of both guidance branches, as float32. The process peaks at about three copies of them.
      workingBytes: 3 * 2 * 2 * 4 * shapes.layers * shapes.heads * shapes.headWidth * tokens,
    },
  });
}
