/** Maps a diffusion model's timesteps to a flow's time, so that one set of samplers serves both. */
import * as z from "zod/mini";
import { numberBetween, oneOf, wholeNumber } from "../validation.ts";

export interface ScheduleConfig {
  readonly num_train_timesteps: number;
  readonly beta_start: number;
  readonly beta_end: number;
  readonly beta_schedule: "linear" | "scaled_linear";
  readonly prediction_type: "epsilon" | "v_prediction";
}

/** The fields of diffusers' `scheduler_config.json` that describe training. The rest describe its own sampler. */
export const scheduleConfig: z.ZodMiniType<ScheduleConfig> = z.object({
  num_train_timesteps: z._default(wholeNumber(2, 2 ** 16), 1000),
  beta_start: numberBetween(1e-9, 0.999),
  beta_end: numberBetween(1e-9, 0.999),
  beta_schedule: oneOf(["linear", "scaled_linear"]),
  prediction_type: z._default(oneOf(["epsilon", "v_prediction"]), "epsilon"),
  trained_betas: z.optional(z.null({ error: "must be null" })),
  rescale_betas_zero_snr: z.optional(z.literal(false, { error: "must be false" })),
});

/** Of Stable Diffusion 1, and of every model distilled from it. */
export const USUAL_SCHEDULE: ScheduleConfig = {
  num_train_timesteps: 1000,
  beta_start: 0.00085,
  beta_end: 0.012,
  beta_schedule: "scaled_linear",
  prediction_type: "epsilon",
};

export interface NoiseLevel {
  readonly timestep: number;
  /** The weights of the data and of the noise in the model's input. Their squares sum to 1. */
  readonly signal: number;
  readonly noise: number;
}

export interface NoiseSchedule {
  /** Even shares give even timesteps, from the last one down: diffusers' "trailing" spacing. */
  timeAt(share: number): number;
  /** The nearest that the model was trained on. */
  levelAt(time: number): NoiseLevel;
}

export function noiseSchedule(config: ScheduleConfig): NoiseSchedule {
  const length = config.num_train_timesteps;
  const power = config.beta_schedule === "linear" ? 1 : 2;
  const first = config.beta_start ** (1 / power);
  const last = config.beta_end ** (1 / power);
  // The ratio of noise to data after each number of timesteps, from none.
  const sigmas = [0];
  for (let step = 0, kept = 1; step < length; step++) {
    kept *= 1 - (first + (last - first) * step / (length - 1)) ** power;
    sigmas.push(Math.sqrt(1 / kept - 1));
  }
  return {
    timeAt(share) {
      const count = length * (1 - share);
      const below = Math.min(length - 1, Math.floor(count));
      return 1 / (1 + sigmas[below]! + (count - below) * (sigmas[below + 1]! - sigmas[below]!));
    },
    levelAt(time) {
      const sigma = Math.min(sigmas[length]!, Math.max(sigmas[1]!, (1 - time) / time));
      const below = sigmas.findIndex((each) => each >= sigma) - 1;
      const timestep = below - 1 + (sigma - sigmas[below]!) / (sigmas[below + 1]! - sigmas[below]!);
      return { timestep, signal: 1 / Math.hypot(1, sigma), noise: sigma / Math.hypot(1, sigma) };
    },
  };
}
