/** Draws and edits with the model that best fits a request. */
import { entryOf } from "../catalog/catalog.ts";
import { sizesFor } from "../catalog/compatibility.ts";
import { hasCode, messageOf } from "../errors.ts";
import type { EditMethod } from "../generators/generator.ts";
import { setGivingWay } from "../giving_way.ts";
import type { Size } from "../image/resize.ts";
import { SEEDS } from "../math/seed_range.ts";
import type { EditOptions } from "../pipeline/edit_options.ts";
import type { Generation, Preview } from "../pipeline/generate.ts";
import type { GenerateOptions } from "../pipeline/generate_options.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { namesNothing } from "../text/refusals.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { enlargedEdit, modelSizeOf, orFiltered, sideFor } from "./enlarging.ts";
import { type Candidate, generatorOf, type Pipelines, type Wish } from "./pipelines.ts";

export interface Drawn extends Generation<Tokens | Latents> {
  /** The generator's id. */
  readonly model: string;
  /** The size at which the model worked. */
  readonly drawnAt: Size;
  /** Of an edit. */
  readonly method?: EditMethod;
}

export type OnPreview = (preview: Preview<Tokens | Latents>) => Promise<void>;

type WithAnyStyle<Options> = Omit<Options, "style"> & { readonly style?: unknown };

/** OpenAI's clients send "vivid" or "natural", which mean nothing here. */
export function styleFor({ styles }: AnyGeneratorPipeline, style: unknown): string | undefined {
  return styles.length === 0 || style === "vivid" || style === "natural" ? undefined : style as string | undefined;
}

/** Tries each candidate until one loads and does not refuse the work. The result says which were passed over. */
async function withFirstAble(
  candidates: readonly Candidate[],
  work: (pipeline: AnyGeneratorPipeline) => Promise<Omit<Drawn, "model">>,
  isRefusal: (error: unknown, candidate: Candidate) => boolean,
): Promise<Drawn> {
  const notes: string[] = [];
  let refusal: unknown;
  for (const candidate of candidates) {
    let pipeline: AnyGeneratorPipeline | undefined;
    try {
      pipeline = await candidate.load();
      const result = await work(pipeline);
      return { ...result, model: generatorOf(pipeline).id, warnings: [...notes, ...result.warnings] };
    } catch (error) {
      if (pipeline ? !isRefusal(error, candidate) : !candidate.isOptional) throw error;
      if (candidate.isOptional) notes.push(`The ${candidate.side} px model was not used. ${messageOf(error)}`);
      refusal = error;
    }
  }
  throw refusal;
}

async function lastOf(previews: AsyncIterable<Preview<Tokens | Latents>>, onPreview: OnPreview) {
  let last!: Preview<Tokens | Latents>;
  for await (last of previews) if (last.done < last.total) await onPreview(last);
  return last;
}

/** The pictures of one call, from a call for each. The statistics are the first one's. */
async function oneByOne(
  pipeline: AnyGeneratorPipeline,
  { count = 1, ...options }: GenerateOptions,
  giveWay: () => Promise<unknown>,
): Promise<Generation<Tokens | Latents>> {
  await giveWay();
  const first = await pipeline.generate(options);
  const warnings = new Set(first.warnings);
  for (let index = 1; index < count; index++) {
    await giveWay();
    const next = await pipeline.generate({ ...options, seed: (first.seed + index) % SEEDS });
    first.images.push(...next.images);
    for (const warning of next.warnings) warnings.add(warning);
  }
  return { ...first, warnings: [...warnings] };
}

export async function draw(
  pipelines: Pipelines,
  wish: Wish,
  given: WithAnyStyle<GenerateOptions>,
  onPreview?: OnPreview,
): Promise<Drawn> {
  setGivingWay(given.signal, wish.giveWay);
  // Only the largest icon model takes layers.
  const drawers = await pipelines.drawers(given.layers === undefined ? wish : { ...wish, size: "largest" });
  return withFirstAble(drawers, async (pipeline) => {
    const drawnAt = modelSizeOf(pipeline);
    const drawAt = (size: number | undefined): Promise<Generation<Tokens | Latents>> => {
      const options = { ...given, style: styleFor(pipeline, given.style), size };
      if (onPreview) return lastOf(pipeline.stream(options), onPreview);
      return wish.giveWay && size && size > drawnAt.width
        ? oneByOne(pipeline, options, wish.giveWay)
        : pipeline.generate(options);
    };
    const side = sideFor(pipeline, wish.size);
    const result = await (side && side > drawnAt.width
      ? orFiltered(() => drawAt(side), () => drawAt(drawnAt.width))
      : drawAt(side));
    return { ...result, drawnAt };
  }, () => false);
}

/**
 * A generator that has only others' weights does what edits it can, since no starter model matches its pictures. A
 * source prompt asks for inversion.
 */
function methodFor(generator: string, given: WithAnyStyle<EditOptions>): EditOptions["method"] {
  if (given.method !== undefined || given.sourcePrompt !== undefined) return given.method;
  const method = given.mask === undefined && given.extend === undefined ? "vary" : "inpaint";
  const isOwn = sizesFor({ generator }).length === 0 && entryOf("generator", generator)?.edits?.includes(method);
  return isOwn ? method : undefined;
}

async function editWith(
  pipeline: AnyGeneratorPipeline,
  given: WithAnyStyle<EditOptions>,
): Promise<Omit<Drawn, "model">> {
  const { generator } = generatorOf(pipeline);
  const { negativePrompt, ...shared } = given;
  // The caller cannot know which model will edit, so one that takes no negative prompt does without.
  const steers = Boolean(negativePrompt?.trim());
  const isTaken = steers && entryOf("generator", generator)?.negativePrompt;
  const own = { method: methodFor(generator, given), style: styleFor(pipeline, given.style) };
  const result = await pipeline.edit({ ...shared, ...own, ...isTaken && { negativePrompt } });
  const notes = steers && !isTaken ? ["The negative prompt was ignored: this model takes none."] : [];
  return { ...result, warnings: [...notes, ...result.warnings], drawnAt: result.editedAt };
}

export async function redraw(pipelines: Pipelines, wish: Wish, given: WithAnyStyle<EditOptions>): Promise<Drawn> {
  setGivingWay(given.signal, wish.giveWay);
  const { methodOf } = await import("../pipeline/edit_method.ts");
  return withFirstAble(
    await pipelines.editors(methodOf({ ...given, style: undefined }), wish),
    async (pipeline) => enlargedEdit(await editWith(pipeline, given), pipeline, wish.size, given.signal),
    // Models of different sizes edit in different ways, so one may take what another refuses.
    (error, { isOptional }) =>
      hasCode(error, "invalid-chain") || isOptional && (hasCode(error, "invalid-option") || namesNothing(error)),
  );
}

/** Image APIs take further pictures as references, which no model here can use. */
export function onlyFirstWarning(pictures: number): string[] {
  return pictures > 1 ? [`Only the first of the ${pictures} pictures was edited: the model takes one.`] : [];
}
