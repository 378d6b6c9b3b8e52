/** The routes of the OpenAI API. */
import { sizeOfImage } from "../image/codecs.ts";
import type { Size } from "../image/resize.ts";
import { formatOf } from "../image/signatures.ts";
import { sleep } from "../tasks.ts";
import { completedEvents, dataUrlOf, imagesAnswer, type Linker, outputOf, partialEvent } from "./answers.ts";
import { noSuchModel } from "./chains.ts";
import { draw, type Drawn, onlyFirstWarning, type OnPreview, redraw } from "../service/drawing.ts";
import { type Emit, eventStream } from "./event_stream.ts";
import { HttpError } from "./http_error.ts";
import { streamedJson } from "./json_body.ts";
import { layersIn } from "./layers.ts";
import { fileOf, filesOf, type Output } from "../service/output.ts";
import type { Pipelines, Wish } from "../service/pipelines.ts";
import type { Weight } from "./queue.ts";
import type { EditRequest, ImageFields } from "./requests.ts";
import type { Service } from "./service.ts";
import { formatSize, parseSize } from "../service/sizes.ts";

type Work = (
  pipelines: Pipelines,
  pace: Pick<Wish, "giveWay">,
  signal: AbortSignal,
  onPreview?: OnPreview,
) => Promise<Drawn>;

/** Up to here, a request's pixels cost about as much as drawing does. */
const USUAL_PIXELS = 2 ** 21;

const OPENAI_MODEL = /^(openai\/)?(dall-e|gpt-image|chatgpt-image)/i;

/** Whoever writes for OpenAI's models, or says "auto", expects the best that there is. */
function wishOf({ size, model }: ImageFields): Wish {
  const leavesIt = size === undefined ? typeof model === "string" && OPENAI_MODEL.test(model) : size === "auto";
  return { size: leavesIt ? "largest" : parseSize(size), model };
}

async function checkSize({ size }: Output, { limits }: Service, pipelines: Pipelines): Promise<void> {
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

function weightOf(fields: ImageFields | EditRequest, pipelines: Pipelines, { chains }: Service): Weight {
  const areaOf = (size: Size | undefined): number => size ? size.width * size.height : 0;
  const upload = "image" in fields ? sizeOfImage(fields.image) : undefined;
  const pictures = (fields.n ?? 1) * (1 + (fields.stream && fields.partial_images || 0));
  const pixels = pictures * Math.max(areaOf(upload), areaOf(parseSize(fields.size)));
  const isVector = "image" in fields && [fields.image, fields.mask].some((file) => file && formatOf(file) === "SVG");
  // A host that swaps models has no memory for two jobs.
  if ((pixels > USUAL_PIXELS || isVector) && !chains.swaps) return "long";
  return !upload && fields.layers === undefined && pipelines.drawsSmall(wishOf(fields)) ? "small" : "usual";
}

/** Files are made within the request's turn, because enlarging can cost more than drawing. */
async function answer(request: Request, service: Service, fields: ImageFields, work: Work): Promise<Response> {
  const { queue, chains, explain } = service;
  const output = outputOf(fields);
  if (output.format === "jpeg" && output.background === "transparent") {
    throw new HttpError(400, "invalid-option", 'JPEG has no transparency. Use the "output_format" "png" or "webp".');
  }
  const pipelines = chains.pick(fields.model);
  const weight = weightOf(fields, pipelines, service);
  const run = (signal: AbortSignal, onPreview?: OnPreview) =>
    queue.run(signal, async () => {
      await chains.checkServed(fields.model);
      await checkSize(output, service, pipelines);
      const drawn = await work(pipelines, weight === "long" ? { giveWay: queue.giveWay } : {}, signal, onPreview);
      return { drawn, files: await filesOf(drawn, output, signal) };
    }, weight);
  if (!fields.stream) {
    const { drawn, files } = await run(request.signal);
    const body = imagesAnswer(drawn, files, fields, linker(request, service));
    return weight === "long" ? streamedJson(body) : Response.json(body);
  }
  return eventStream(request, async (emit, signal) => {
    const { partial_images: drafts } = fields;
    const { drawn, files } = await run(signal, drafts ? drafting(drafts, output, emit) : undefined);
    for (const event of completedEvents(drawn, files, fields)) {
      emit(event);
      if (weight === "long") await sleep(0, signal);
    }
  }, explain);
}

/** `POST /v1/images/generations` */
export async function generations(request: Request, service: Service): Promise<Response> {
  const body = await service.read.body(request);
  const { prompt, fallback, negative_prompt: negativePrompt, style, seed, steps, scale, n: count } = body;
  const layers = layersIn(body.layers, service.limits.pixels);
  const options = { prompt, layers, fallback, negativePrompt, style, seed, steps, scale, count };
  const work: Work = (pipelines, pace, signal, onPreview) =>
    draw(pipelines, { ...wishOf(body), ...pace }, { ...options, signal }, onPreview);
  return answer(request, service, body, work);
}

/**
 * Without a size, the upload's longer side picks the model. Naming the upload's own size is the same, so that a seed
 * gives one picture. EXIF may swap the sides.
 */
function editWishOf(form: EditRequest): Wish {
  const { size, model } = wishOf(form);
  const { width, height } = sizeOfImage(form.image);
  const isOwn = (named: Size): boolean =>
    named.width * named.height === width * height && [width, height].includes(named.width);
  const side = Math.max(width, height);
  return { size: size === "largest" || size && !isOwn(size) ? size : { width: side, height: side }, model };
}

function answerEdit(
  request: Request,
  service: Service,
  form: EditRequest,
  wish: Wish = editWishOf(form),
): Promise<Response> {
  const { image, mask, method, prompt, source_prompt: sourcePrompt, strength, style, seed, steps, scale } = form;
  const prompts = { prompt, sourcePrompt, negativePrompt: form.negative_prompt };
  const options = { image, mask, method, ...prompts, strength, style, seed, steps, scale, count: form.n };
  return answer(request, service, form, async (pipelines, pace, signal) => {
    const drawn = await redraw(pipelines, { ...wish, ...pace }, { ...options, signal });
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
  return answerEdit(request, service, { ...form, model: form.model ?? "dall-e-2", method: "vary" }, editWishOf(form));
}

/** Manifests hold no dates. */
const describeModel = (id: string): object => ({ id, object: "model", created: 0, owned_by: "pixloom" });

async function modelIds({ signal }: Request, { chains, queue }: Service): Promise<string[]> {
  const offers = await (chains.swaps ? queue.run(signal, chains.own.offers) : chains.own.offers());
  return [...new Set([...offers.map(({ id }) => id), ...chains.names])];
}

/** `GET /v1/models` */
export async function models(request: Request, service: Service): Promise<Response> {
  return Response.json({ object: "list", data: (await modelIds(request, service)).map(describeModel) });
}

/** `GET /v1/models/ID` */
export async function model(request: Request, service: Service, id: string): Promise<Response> {
  if ((await modelIds(request, service)).includes(id)) return Response.json(describeModel(id));
  throw noSuchModel(id);
}
