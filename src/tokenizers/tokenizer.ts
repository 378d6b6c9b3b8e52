import type { Picture, Pixels } from "../image/picture.ts";
import type { Tensor } from "../math/tensor.ts";
import type { ModelFiles } from "../runtime/model_files.ts";
import type { TaskOptions } from "../tasks.ts";
import type { Settings } from "../tokens/origin.ts";

/** What a picture needs beside its latents to be rebuilt. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  /** Whether every pixel has full alpha. */
  readonly opaque: boolean;
}

/** Maps pixels to continuous latents [rows, columns, dimensions] and back. */
export interface Tokenizer {
  readonly settings?: Settings;
  /** Whether it paints regions of one colour each. An edit then replaces a picture, which has no fine detail to keep. */
  readonly isFlat?: boolean;
  latentShape(frame: Frame): number[];
  encode(pixels: Pixels, options: TaskOptions): Promise<Tensor>;
  decode(latents: Tensor, frame: Frame, options: TaskOptions): Promise<Picture>;
  /** As `decode` on each, in fewer calls. */
  decodeAll?: ((latents: readonly Tensor[], frame: Frame, options: TaskOptions) => Promise<Picture[]>) | undefined;
  /** Where the top left cells hold a palette: the share [colours, rows, columns] of each place that each one paints. */
  coverage?(latents: Tensor, options: TaskOptions): Promise<Tensor>;
  /** A pretrained backbone's features [rows, columns, channels], restored from the latents. */
  features?(latents: Tensor, frame: Frame, options: TaskOptions): Promise<Tensor>;
}

/** What a tokenizer's factory is handed. `shapes` have been checked against its entry. */
export interface TokenizerContext<Shapes, Options = unknown> extends ModelFiles {
  readonly shapes: Shapes;
  readonly options: Options;
}
