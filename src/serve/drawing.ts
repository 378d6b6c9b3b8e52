/** Draws and edits with the model that best fits a request. */
import { hasCode, messageOf } from "../errors.ts";
import type { EditMethod } from "../generators/generator.ts";
import type { Size } from "../image/resize.ts";
import type { EditOptions } from "../pipeline/edit_options.ts";
import type { Generation, Preview } from "../pipeline/generate.ts";
import type { GenerateOptions } from "../pipeline/generate_options.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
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

export async function draw(
  pipelines: Pipelines,
  wish: Wish,
  given: WithAnyStyle<GenerateOptions>,
  onPreview?: OnPreview,
): Promise<Drawn> {
  return withFirstAble(await pipelines.drawers(wish), async (pipeline) => {
    const options = { ...given, style: styleFor(pipeline, given.style) };
    const result = await (onPreview ? lastOf(pipeline.stream(options), onPreview) : pipeline.generate(options));
    return { ...result, drawnAt: pipeline.size };
  }, () => false);
}

export async function redraw(pipelines: Pipelines, wish: Wish, given: WithAnyStyle<EditOptions>): Promise<Drawn> {
  const { methodOf } = await import("../pipeline/edit_options.ts");
  return withFirstAble(
    await pipelines.editors(methodOf({ ...given, style: undefined }), wish),
    async (pipeline) => {
      const result = await pipeline.edit({ ...given, style: styleFor(pipeline, given.style) });
      return { ...result, drawnAt: result.editedAt };
    },
    // Models of different sizes edit in different ways, so one may take what another refuses.
    (error, { isOptional }) =>
      hasCode(error, "invalid-chain") || isOptional && hasCode(error, "invalid-option", "unknown-prompt"),
  );
}

/** Image APIs take further pictures as references, which no model here can use. */
export function onlyFirstWarning(pictures: number): string[] {
  return pictures > 1 ? [`Only the first of the ${pictures} pictures was edited: the model takes one.`] : [];
}
