/** Stable Diffusion 1, 2 and Turbo, as Optimum exports them. */
import * as z from "zod/mini";
import { PixloomError } from "../../errors.ts";
import { scheduleConfig } from "../../generators/noise_schedule.ts";
import { wholeNumber } from "../../validation.ts";
import { decoderBytes, described, type Description, entriesOf, GraphChooser } from "./description.ts";
import type { DtypeChoice } from "./dtypes.ts";
import { readConfig, type Repository } from "./repository.ts";

const GRAPHS = ["unet", "text_encoder", "vae_decoder", "vae_encoder"];
const SCHEDULE = "scheduler/scheduler_config.json";
/** Larger than any picture that these models draw well, so that those are decoded whole. */
const TILE = 1024;
const count = wholeNumber(1, 2 ** 16);
const levels = z.array(count).check(z.minLength(1));
// Early exports have no such files, and the defaults are the sizes that those all had.
const unetConfig = z.object({
  sample_size: z._default(count, 64),
  in_channels: z._default(count, 4),
  block_out_channels: z._default(levels, [320, 640, 1280, 1280]),
  time_cond_proj_dim: z.optional(z.null({ error: "must be null, as latent consistency models are not supported" })),
});
const vaeConfig = z.object({
  latent_channels: z._default(count, 4),
  scaling_factor: z._default(z.number().check(z.positive()), 0.18215),
  block_out_channels: z._default(levels, [128, 256, 512, 512]),
});

function unsupported({ source }: Repository, kind: string): PixloomError {
  return new PixloomError("invalid-model", `${source.reference} is ${kind}. Use Stable Diffusion 1, 2 or Turbo.`);
}

export async function describeOptimum(repository: Repository, choice?: DtypeChoice): Promise<Description> {
  const has = (name: string): boolean => repository.files.includes(name);
  const configOf = async <T>(name: string, schema: z.ZodMiniType<T>): Promise<T> =>
    has(name) ? await readConfig(repository, name, schema) : schema.parse({}, { jitless: true });
  const index = await readConfig(repository, "model_index.json", z.record(z.string(), z.unknown()));
  if ("text_encoder_2" in index) throw unsupported(repository, "a model with two text encoders, such as SDXL");
  const unet = await configOf("unet/config.json", unetConfig);
  const vae = await configOf("vae_decoder/config.json", vaeConfig);
  if (unet.in_channels !== vae.latent_channels) throw unsupported(repository, "a model that needs a picture as input");
  await readConfig(repository, SCHEDULE, scheduleConfig);

  const stems = Object.fromEntries(GRAPHS.map((graph) => [graph, `${graph}/model`]));
  const chooser = new GraphChooser(repository, stems, "unet", choice);
  const main = chooser.dtypeOf("unet", []);
  const stride = 2 ** (vae.block_out_channels.length - 1);
  const size = stride * unet.sample_size;
  const dimensions = vae.latent_channels;
  // Nothing but its name tells a distilled model, which needs one step and no guidance.
  const isTurbo = /turbo/i.test(`${repository.name} ${index._name_or_path}`);
  return described(repository, repository.licence ?? "not stated; see the original model's page", {
    tokenizer: {
      tokenizer: "conv",
      description: "Stable Diffusion's autoencoder",
      layout: "optimum",
      shapes: { stride, alignment: 2 * stride, halo: 8 * stride, tile: TILE, dimensions },
      files: {
        ...await chooser.files("decoder", "vae_decoder", []),
        ...chooser.offered("vae_encoder").length > 0 && await chooser.files("encoder", "vae_encoder", []),
      },
      workingBytes: decoderBytes(size),
    },
    generator: {
      tokenizer: "conv",
      generator: "diffusion",
      description: `${size} px pictures from text, as ${main}`,
      shapes: {
        size,
        patch: 2 ** (unet.block_out_channels.length - 1),
        mean: Array(dimensions).fill(0),
        deviation: Array(dimensions).fill(1 / vae.scaling_factor),
      },
      defaults: isTurbo ? { steps: 1, scale: 1, order: 1 } : { steps: 20, scale: 7.5 },
      examples: ["a lighthouse on a cliff at sunset, oil painting"],
      files: {
        ...await chooser.files("prompt", "text_encoder", [main]),
        ...await chooser.files("denoiser", "unet", [main]),
        ...await entriesOf(repository, {
          schedule: SCHEDULE,
          vocabulary: "tokenizer/vocab.json",
          merges: "tokenizer/merges.txt",
          textConfig: "tokenizer/tokenizer_config.json",
          ...has("tokenizer/special_tokens_map.json") && { specialTokens: "tokenizer/special_tokens_map.json" },
        }),
      },
      // Two tables of attention over all latents, for eight heads and both guidance branches.
      workingBytes: 2 * 8 * 2 * 4 * unet.sample_size ** 4,
    },
  });
}
