export interface CfgOptions {
  /** 1 is no guidance; more follows the prompt more closely. Defaults to the model's own setting. */
  scale?: number | undefined;
  /** `linear` rises from 1 at the first patch towards `scale`, as in BitDance. Defaults to `constant`. */
  ramp?: "constant" | "linear" | undefined;
}

/** Steers a model's predictions towards the prompt. */
export interface Guidance {
  /** 2 if the model must also predict under the null prompt. */
  readonly branches: 1 | 2;
  /** Joins the branches, which lie end to end with the prompted one first. `progress` is in [0, 1). */
  guide(predictions: Float32Array, progress: number): Float32Array;
}

/** Classifier-free guidance: null + scale · (prompted − null). */
export function cfg(scale: number, ramp: CfgOptions["ramp"] = "constant"): Guidance {
  if (scale === 1) return { branches: 1, guide: (predictions) => predictions };
  return {
    branches: 2,
    guide(predictions, progress) {
      const weight = ramp === "linear" ? 1 + (scale - 1) * progress : scale;
      const guided = predictions.slice(predictions.length / 2);
      for (let index = 0; index < guided.length; index++) {
        guided[index]! += weight * (predictions[index]! - guided[index]!);
      }
      return guided;
    },
  };
}
