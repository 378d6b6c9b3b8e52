/** Has the enlarger make the large sizes that requests ask for, where the model's pictures are flat. */
import { generatorEntry } from "../catalog/compatibility.ts";
import { promptEncoderEntry } from "../catalog/prompt_encoders.ts";
import { SIDES } from "../enlarging/sides.ts";
import { isUnavailable } from "../errors.ts";
import type { Picture } from "../image/picture.ts";
import type { Size } from "../image/resize.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { GeneratorManifest } from "../catalog/manifest.ts";

/** A larger upload may be a photo, and has detail enough for a filter. */
const LARGEST_UPLOAD = 256;

function flatModelOf({ models }: AnyGeneratorPipeline): GeneratorManifest | undefined {
  const model = models.find((each) => each.kind === "generator")!;
  const entry = generatorEntry(model.generator);
  return entry && promptEncoderEntry(model, entry).drawsFlat ? model : undefined;
}

/** The size at which its model works, whatever size its chain names. */
export function modelSizeOf(pipeline: AnyGeneratorPipeline): Size {
  const side = flatModelOf(pipeline)?.shapes.size;
  return side ? { width: side, height: side } : pipeline.size;
}

/** The side to ask the pipeline for. A filter does the rest, and all that is smaller than the model's own. */
export function sideFor(pipeline: AnyGeneratorPipeline, wanted: Size | "largest" | undefined): number | undefined {
  const own = flatModelOf(pipeline)?.shapes.size;
  if (!own || typeof wanted !== "object") return undefined;
  return Math.max(own, Math.min(wanted.width, wanted.height, SIDES.most));
}

/** A host that was not given the enlarger's file still answers, and says why its picture is soft. */
export async function orFiltered<Result extends { readonly warnings: readonly string[] }>(
  enlarged: () => Promise<Result>,
  plain: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await enlarged();
  } catch (error) {
    if (!isUnavailable(error)) throw error;
    const result = await plain();
    return { ...result, warnings: [...result.warnings, `The enlarger was not used. ${error.message}`] };
  }
}

export function enlargedEdit<
  Edit extends { readonly images: readonly Picture[]; readonly warnings: readonly string[] },
>(
  edit: Edit,
  pipeline: AnyGeneratorPipeline,
  wanted: Size | "largest" | undefined,
  signal: AbortSignal | undefined,
): Promise<Edit> | Edit {
  const size = sideFor(pipeline, wanted) ?? 0;
  const own = Math.max(edit.images[0]!.width, edit.images[0]!.height);
  if (size <= Math.max(own, SIDES.drawn) || own > LARGEST_UPLOAD) return edit;
  return orFiltered(async () => {
    const images = [];
    for (const image of edit.images) {
      const large = await pipeline.enlarge(image, { size, signal });
      images.push(Object.assign(large, { ...image, ...large }));
    }
    return { ...edit, images };
  }, () => edit);
}
