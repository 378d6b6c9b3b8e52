/** Stable Diffusion 1 and 2, and the models that were distilled from them, as ONNX. */
import * as z from "zod/mini";
import type { GeneratorManifest } from "../../catalog/manifest.ts";
import { PixloomError } from "../../errors.ts";
import { scheduleConfig } from "../../generators/noise_schedule.ts";
import { totalBytes } from "../../store/manifest.ts";
import { wholeNumber } from "../../validation.ts";
import { decoderBytes, described, type Description, entriesOf, GraphChooser } from "./description.ts";
import { graphStems, hasSecondTextEncoder, textFiles } from "./diffusion_files.ts";
import type { DtypeChoice } from "./dtypes.ts";
import { readConfig, type Repository } from "./repository.ts";

const SCHEDULE = "scheduler/scheduler_config.json";
/** Larger than any picture that these models draw well, so that those are decoded whole. */
const TILE = 1024;
const USUAL_LATENT_SCALE = 0.18215;
const count = wholeNumber(1, 2 ** 16);
const levels = z.array(count).check(z.minLength(1));
const anything = z.record(z.string(), z.unknown());
// Many exports have no such files, and the defaults are Stable Diffusion 1.5's.
const unetConfig = z.object({
  sample_size: z._default(count, 64),
  in_channels: z._default(count, 4),
  block_out_channels: z._default(levels, [320, 640, 1280, 1280]),
  time_cond_proj_dim: z.nullish(count),
});
const vaeConfig = z.object({
  _class_name: z.optional(z.string()),
  latent_channels: z._default(count, 4),
  scaling_factor: z.optional(z.number().check(z.positive())),
  block_out_channels: z._default(levels, [128, 256, 512, 512]),
  decoder_block_out_channels: z.optional(levels),
});

function unsupported({ source }: Repository, kind: string): PixloomError {
  const message = `${source.reference} is ${kind}. Use Stable Diffusion 1 or 2, or a model distilled from them.`;
  return new PixloomError("invalid-model", message);
}

/** A distilled model needs few steps and no second branch. Often nothing but its name tells. */
function samplingOf(signs: string, takesScale: boolean): Pick<GeneratorManifest, "sampler" | "defaults"> {
  if (takesScale) return { sampler: "lcm", defaults: { steps: 4, scale: 8.5 } };
  if (/turbo/i.test(signs)) return { defaults: { steps: 1, scale: 1, order: 1 } };
  if (/sdxs/i.test(signs)) return { sampler: "euler", defaults: { steps: 1, scale: 1 } };
  if (/(?<![a-z])lcm/i.test(signs)) return { sampler: "lcm", defaults: { steps: 4, scale: 1 } };
  return { defaults: { steps: 20, scale: 7.5 } };
}

/** TAESD's decoder has 1 to 5 MB, and the usual one 50 MB or more. */
function hasTinyDecoder(signs: string, bytes: number): boolean {
  return /AutoencoderTiny/.test(signs) || bytes < 2e7 && (bytes > 1e6 || /sdxs/i.test(signs));
}

export async function describeDiffusion(repository: Repository, choice?: DtypeChoice): Promise<Description> {
  const has = (name: string): boolean => repository.files.includes(name);
  const configOf = async <T>(schema: z.ZodMiniType<T>, ...names: string[]): Promise<T> => {
    const name = names.find(has);
    return name ? await readConfig(repository, name, schema) : schema.parse({}, { jitless: true });
  };
  const index = await configOf(anything, "model_index.json");
  if ("text_encoder_2" in index || hasSecondTextEncoder(repository.files)) {
    throw unsupported(repository, "a model with two text encoders, such as SDXL");
  }
  const unet = await configOf(unetConfig, "unet/config.json");
  const vae = await configOf(vaeConfig, "vae_decoder/config.json", "vae/config.json");
  if (unet.in_channels !== vae.latent_channels) throw unsupported(repository, "a model that needs a picture as input");
  if (has(SCHEDULE)) await readConfig(repository, SCHEDULE, scheduleConfig);
  const { _class_name: scheduler } = await configOf(anything, SCHEDULE);
  const signs = [repository.name, index._name_or_path, index.scheduler, scheduler].join(" ");

  const chooser = new GraphChooser(repository, graphStems(repository.files), "unet", choice);
  const main = await chooser.dtypeOf("unet", []);
  const decoder = await chooser.files("decoder", "vae_decoder", []);
  const isTiny = hasTinyDecoder(`${index.vae} ${vae._class_name} ${signs}`, totalBytes(Object.values(decoder)));
  const latentScale = vae.scaling_factor ?? (isTiny ? 1 : USUAL_LATENT_SCALE);
  const stride = 2 ** ((vae.decoder_block_out_channels ?? vae.block_out_channels).length - 1);
  const size = stride * unet.sample_size;
  const dimensions = vae.latent_channels;
  return described(repository, repository.licence ?? "not stated; see the original model's page", {
    tokenizer: {
      tokenizer: "conv",
      description: "Stable Diffusion's autoencoder",
      layout: "optimum",
      shapes: { stride, alignment: 2 * stride, halo: 8 * stride, tile: TILE, dimensions, latentScale },
      files: {
        ...decoder,
        ...chooser.offered("vae_encoder").length > 0 && await chooser.files("encoder", "vae_encoder", []),
      },
      workingBytes: decoderBytes(size),
    },
    generator: {
      tokenizer: "conv",
      generator: "diffusion",
      description: `${size} px pictures from text${chooser.precision("unet", main)}`,
      shapes: {
        size,
        patch: 2 ** (unet.block_out_channels.length - 1),
        mean: Array(dimensions).fill(0),
        deviation: Array(dimensions).fill(1 / latentScale),
      },
      ...samplingOf(signs, Boolean(unet.time_cond_proj_dim)),
      examples: ["a lighthouse on a cliff at sunset, oil painting"],
      files: {
        ...await chooser.files("prompt", "text_encoder", [main]),
        ...await chooser.files("denoiser", "unet", [main]),
        ...await entriesOf(repository, { ...has(SCHEDULE) && { schedule: SCHEDULE }, ...textFiles(repository.files) }),
      },
      // Two tables of attention over all latents, for eight heads and both guidance branches.
      workingBytes: 2 * 8 * 2 * 4 * unet.sample_size ** 4,
    },
  });
}
