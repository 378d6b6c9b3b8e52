/** The routes of the OpenAI API. */
import { quote } from "../errors.ts";
import { sizeOfImage } from "../image/codecs.ts";
import type { Size } from "../image/resize.ts";
import { completedEvents, dataUrlOf, imagesAnswer, type Linker, outputOf, partialEvent } from "./answers.ts";
import { draw, type Drawn, onlyFirstWarning, type OnPreview, redraw } from "./drawing.ts";
import { type Emit, eventStream } from "./event_stream.ts";
import { HttpError } from "./http_error.ts";
import { fileOf, filesOf, type Output } from "./output.ts";
import type { Wish } from "./pipelines.ts";
import type { EditRequest, ImageFields } from "./requests.ts";
import type { Service } from "./service.ts";
import { formatSize } from "./sizes.ts";

type Work = (wish: Wish, signal: AbortSignal, onPreview?: OnPreview) => Promise<Drawn>;

async function checkOutput({ size, format, background }: Output, { limits, pipelines }: Service): Promise<void> {
  if (format === "jpeg" && background === "transparent") {
    throw new HttpError(400, "invalid-option", 'JPEG has no transparency. Use the "output_format" "png" or "webp".');
  }
  if (!size || size.width * size.height <= limits.pixels) return;
  if (formatSize(size) === formatSize((await pipelines.served()).size)) return;
  const message = `"size" must have at most ${limits.pixels} pixels, but is "${formatSize(size)}".`;
  throw new HttpError(400, "invalid-option", message);
}

/** Sends up to `wanted` drafts of each picture, evenly spaced through the work. */
function drafting(wanted: number, output: Output, emit: Emit): OnPreview {
  const sent: number[] = [];
  let rounds = 0;
  return async ({ images, done, total }) => {
    if (rounds === wanted || done / total < (rounds + 1) / (wanted + 1)) return;
    rounds++;
    for (const [index, image] of images.entries()) {
      const draft = sent[index] ?? 0;
      sent[index] = draft + 1;
      emit(partialEvent(await fileOf(image, output), index, draft));
    }
  };
}

function linker(request: Request, { hosting }: Service): Linker {
  return hosting ? (file) => `${hosting.folder(request)}/${hosting.files.add(file)}` : dataUrlOf;
}

/** Files are made within the request's turn, because enlarging can cost more than drawing. */
async function answer(request: Request, service: Service, fields: ImageFields, work: Work): Promise<Response> {
  const { queue, pipelines, explain } = service;
  const output = outputOf(fields);
  await checkOutput(output, service);
  const wish = { size: output.size, model: fields.model };
  const isSmall = !("image" in fields) && pipelines.drawsSmall(wish);
  const run = (signal: AbortSignal, onPreview?: OnPreview) =>
    queue.run(signal, async () => {
      const drawn = await work(wish, signal, onPreview);
      return { drawn, files: await filesOf(drawn, output, signal) };
    }, isSmall);
  if (!fields.stream) {
    const { drawn, files } = await run(request.signal);
    return Response.json(imagesAnswer(drawn, files, fields, linker(request, service)));
  }
  return eventStream(request, async (emit, signal) => {
    const { partial_images: drafts } = fields;
    const { drawn, files } = await run(signal, drafts ? drafting(drafts, output, emit) : undefined);
    completedEvents(drawn, files, fields).forEach(emit);
  }, explain);
}

/** `POST /v1/images/generations` */
export async function generations(request: Request, service: Service): Promise<Response> {
  const body = await service.read.body(request);
  const { prompt, negative_prompt: negativePrompt, style, seed, steps, scale, n: count } = body;
  const options = { prompt, negativePrompt, style, seed, steps, scale, count };
  const work: Work = (wish, signal, onPreview) => draw(service.pipelines, wish, { ...options, signal }, onPreview);
  return answer(request, service, body, work);
}

/** Naming an upload's own size is the same as naming none, so that a seed gives one picture. EXIF may swap the sides. */
function hasSize(file: Uint8Array, { width, height }: Size): boolean {
  const own = sizeOfImage(file);
  return own.width * own.height === width * height && [own.width, own.height].includes(width);
}

function answerEdit(request: Request, service: Service, form: EditRequest): Promise<Response> {
  const { image, mask, method, prompt, source_prompt: sourcePrompt, strength, style, seed, steps, scale } = form;
  const prompts = { prompt, sourcePrompt, negativePrompt: form.negative_prompt };
  const options = { image, mask, method, ...prompts, strength, style, seed, steps, scale, count: form.n };
  return answer(request, service, form, async ({ size, model }, signal) => {
    const wish = { size: size && hasSize(image, size) ? undefined : size, model };
    const drawn = await redraw(service.pipelines, wish, { ...options, signal });
    return { ...drawn, warnings: [...onlyFirstWarning(form.uploads), ...drawn.warnings] };
  });
}

/** `POST /v1/images/edits` */
export async function edits(request: Request, service: Service): Promise<Response> {
  return answerEdit(request, service, await service.read.form(request));
}

/** `POST /v1/images/variations` */
export async function variations(request: Request, service: Service): Promise<Response> {
  const form = await service.read.form(request);
  // Only DALL-E 2 has this route, so a caller that names no model expects its answer.
  return answerEdit(request, service, { ...form, model: form.model ?? "dall-e-2", method: "vary" });
}

/** Manifests hold no dates. */
const describeModel = ({ id }: { id: string }): object => ({ id, object: "model", created: 0, owned_by: "pixloom" });

/** `GET /v1/models` */
export async function models(_: Request, { pipelines }: Service): Promise<Response> {
  return Response.json({ object: "list", data: (await pipelines.offers()).map(describeModel) });
}

/** `GET /v1/models/ID` */
export async function model(_: Request, { pipelines }: Service, id: string): Promise<Response> {
  const offer = (await pipelines.offers()).find((each) => each.id === id);
  if (offer) return Response.json(describeModel(offer));
  throw new HttpError(404, "not-found", `This server has no model ${quote(id)}. GET /v1/models lists those it has.`);
}
