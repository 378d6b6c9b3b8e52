import type { EditMethodName } from "../catalog/edits.ts";
import type { TaskOptions } from "../tasks.ts";
import type { UnknownWord } from "../text/prompt_encoder.ts";
import type { Tokens } from "../tokens/tokens.ts";
import type { GenerateOptions } from "./generate_options.ts";
import type { ImageInput } from "./inputs.ts";

/** What an inversion records, and so what all its edits share. */
export interface InvertOptions extends TaskOptions {
  image: ImageInput;
  /** What the picture shows now. Edits are gentler and more exact with it. */
  sourcePrompt?: string | undefined;
  /** Defaults to `masked`. */
  form?: "masked" | "multinomial" | undefined;
  /** Of the masked form: whether each step hides all that the one before it hid. Defaults to `nested`. */
  masks?: "nested" | "fresh" | undefined;
  /** How many nats the picture's own tokens stand above others. */
  firmness?: number | undefined;
  steps?: number | undefined;
  /** Of guidance. */
  scale?: number | undefined;
  /** Another name for `scale`. */
  guidanceScale?: number | undefined;
}

/** A picture made ready for edits by prompt. It belongs to the pipeline that made it. */
export interface Inversion {
  /** Of the picture at the model's size. */
  readonly tokens: Tokens;
  /** Of the source prompt. */
  readonly unknownWords: readonly UnknownWord[];
}

export type Margins = Partial<Record<"top" | "right" | "bottom" | "left", number | undefined>>;

export interface EditOptions
  extends
    Partial<InvertOptions>,
    Pick<GenerateOptions, "seed" | "count" | "style" | "negativePrompt" | "background" | "round"> {
  /**
   * Defaults to `inpaint` with `mask` or `extend`, and otherwise to `inversion`, with 128 px icons to `repaint`, and with
   * `diffusion` to `vary`. `image-to-image` is `vary`.
   */
  method?: EditMethodName | undefined;
  /** What the result should show. A list gives `count` pictures of each. `inversion` and `repaint` need one. */
  prompt?: string | readonly string[] | undefined;
  /** As large as the picture. White is redrawn, and grey in part; or if it has any transparency, that is redrawn. */
  mask?: ImageInput | undefined;
  invertMask?: boolean | undefined;
  /** For `inpaint`: pixels to add and draw, on every side or on some. */
  extend?: number | Margins | undefined;
  /** For `inversion` and `vary`, and with `diffusion` for `inpaint` too: from 0, which changes nothing, to 1. */
  strength?: number | undefined;
  /** For `vary` with `imagebart`, in place of `strength`: how many levels up the chain to go. */
  level?: number | undefined;
  /** From `invert()`, in place of `image` and the options that it took. */
  inversion?: Inversion | undefined;
  /** The paper's τ, λ1 and λ2 for `inversion`. Each overrides what `strength` gives it. */
  start?: number | undefined;
  anchor?: number | undefined;
  noise?: number | undefined;
}
