/** The icon models' pipeline. It leaves plain things to the model, and composites the rest from drawn parts. */
import { isUnavailable, refuseOption } from "../errors.ts";
import { Picture } from "../image/picture.ts";
import { CallCounter } from "../generators/statistics.ts";
import type { Edit } from "../pipeline/edit.ts";
import type { EditOptions } from "../pipeline/edit_options.ts";
import { framerOf } from "../pipeline/framer.ts";
import {
  type Components,
  type GeneratedPicture,
  type Generation,
  parametersOf,
  type Preview,
} from "../pipeline/generate.ts";
import { checkGenerateOptions, type GenerateOptions } from "../pipeline/generate_options.ts";
import { GeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { readImage } from "../pipeline/inputs.ts";
import {
  type ImageRequest,
  type ImageRequests,
  type ReadPrompt,
  readPrompts,
  requestsOf,
} from "../pipeline/requests.ts";
import type { Understood } from "../text/prompt_encoder.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import type { AnchorTable } from "./anchors.ts";
import type { Plan } from "./plan.ts";
import { needsAnchors, stickerScene } from "./scenes.ts";

interface Call extends ImageRequests {
  readonly options: GenerateOptions;
  /** For each request that is a sticker. */
  readonly plans: ReadonlyMap<ImageRequest, Plan>;
}

type Planned = ReadPrompt & { readonly plan?: Plan | undefined };

const NO_ANCHORS: AnchorTable = () => ({});
const loadCode = () => import("./mod.ts");

export class StickerPipeline<Result extends Tokens | Latents = Tokens> extends GeneratorPipeline<Result> {
  readonly #components: Components;
  readonly #fetchAnchors: (signal: AbortSignal) => Promise<unknown>;
  #anchors: AnchorTable | undefined;

  /** Use a builder's `load()`. */
  constructor(components: Components, fetchAnchors: (signal: AbortSignal) => Promise<unknown>) {
    super(components);
    this.#components = components;
    this.#fetchAnchors = fetchAnchors;
  }

  override async generate(given: GenerateOptions): Promise<Generation<Result>> {
    const options = this.#checked(given, "generate()");
    const frame = await framerOf(options, "generate()");
    return frame(await this.#drawAll(await this.#read(options)));
  }

  /** A call with a sticker has no drafts. */
  override async *stream(given: GenerateOptions): AsyncGenerator<Preview<Result>> {
    const options = this.#checked(given, "stream()");
    const frame = await framerOf(options, "stream()");
    const call = await this.#read(options);
    if (call.plans.size > 0) yield frame({ ...await this.#drawAll(call), done: 1, total: 1 });
    else for await (const preview of this.drafts(call, options)) yield frame(preview);
  }

  override async edit(options: EditOptions): Promise<Edit<Result>> {
    const { editInAnyColour } = await import("./edit_colour.ts");
    return await editInAnyColour(options, this.#components, this.runner, (plain) => super.edit(plain));
  }

  #checked(given: GenerateOptions, context: string): GenerateOptions {
    const { drawer } = this.#components;
    if (given?.layers === undefined) return checkGenerateOptions(given, drawer, context);
    if (given.prompt !== undefined && given.prompt !== "") {
      refuseOption(context, 'give "prompt" or "layers", not both.');
    }
    return {
      ...checkGenerateOptions({ ...given, prompt: "", layers: undefined }, drawer, context),
      layers: given.layers,
    };
  }

  async #planner({ style }: GenerateOptions, signal: AbortSignal, withAnchors: boolean) {
    const code = await loadCode();
    if (withAnchors) this.#anchors ??= code.readAnchors(await this.#fetchAnchors(signal));
    const reader = new code.PartReader(this.#components.drawer.prompts, { style, signal });
    return { code, reader, anchors: this.#anchors ?? NO_ANCHORS };
  }

  async #readLayers(options: GenerateOptions, signal: AbortSignal): Promise<Planned> {
    const { code, ...tools } = await this.#planner(options, signal, true);
    const wishes = await code.wishesOf(options.layers, (image) => readImage(image, this.#components, signal));
    return { prompt: "", words: [], unknownWords: [], plan: await code.planOf(wishes, { ...tools, isStrict: true }) };
  }

  async #withPlan(reading: ReadPrompt, options: GenerateOptions, signal: AbortSignal): Promise<Planned> {
    const { prompts } = this.#components.drawer;
    const scene = stickerScene(reading, (phrase) => prompts.isName!(phrase));
    if (!scene) return reading;
    try {
      const { code, ...tools } = await this.#planner(options, signal, needsAnchors(scene));
      const plan = await code.planFor(reading, scene, { ...tools, isStrict: false });
      const language = reading.choices?.[0]?.language;
      return { ...reading, plan: plan && language ? { ...plan, language } : plan };
    } catch (error) {
      // A host that was not given the anchors still draws the main thing, unless that is what the prompt rules out.
      if (!isUnavailable(error) || reading.choices?.[0]?.negated) throw error;
      return { ...reading, warnings: [...reading.warnings ?? [], `Drew no sticker. ${error.message}`] };
    }
  }

  async #readPrompts(options: GenerateOptions, signal: AbortSignal): Promise<Planned[]> {
    const { prompt, style, fallback } = options;
    const { prompts } = this.#components.drawer;
    const planned = [];
    for (const reading of await readPrompts(prompt, prompts, { style, fallback, signal, crossesOut: true })) {
      planned.push(await this.#withPlan(reading, options, signal));
    }
    return planned;
  }

  /** The model's white and black can leave a symbol's tile blank. Such a thing is repainted here. */
  async #withSymbolsKept(
    requests: readonly ImageRequest[],
    plans: Map<ImageRequest, Plan>,
    options: GenerateOptions,
  ): Promise<void> {
    const verdicts = new Map<Understood, Plan | undefined>();
    for (const request of requests) {
      const { understood, words } = request;
      if (plans.has(request) || understood?.colour !== "white" && understood?.colour !== "black") continue;
      if (!verdicts.has(understood)) {
        const { planToKeepSymbol } = await loadCode();
        verdicts.set(
          understood,
          await planToKeepSymbol(understood, words, (drawing) => this.#drawPart(drawing, options)),
        );
      }
      if (verdicts.get(understood)) plans.set(request, verdicts.get(understood)!);
    }
  }

  async #read(options: GenerateOptions): Promise<Call> {
    const planned = await this.runner.run(
      options.signal,
      async (signal) =>
        options.layers !== undefined
          ? [await this.#readLayers(options, signal)]
          : await this.#readPrompts(options, signal),
    );
    const all = requestsOf(planned.map(({ plan, ...reading }) => plan ? { ...reading, ...plan } : reading), options);
    const plans = new Map<ImageRequest, Plan>();
    all.requests.forEach((request, index) => {
      const { plan } = planned[Math.floor(index / (options.count ?? 1))]!;
      if (plan) plans.set(request, plan);
    });
    await this.#withSymbolsKept(all.requests, plans, options);
    return { ...all, options, plans };
  }

  /** A part is the same whatever the seed, which only picks its style. */
  async #drawPart(
    understood: Understood,
    { steps, scale, signal }: GenerateOptions,
    counter?: CallCounter,
  ): Promise<Picture> {
    const requests = [{ prompt: "", words: [], understood, seed: 0, variation: 0 }];
    const size = this.#components.drawer.size.width;
    const { images, statistics } = await this.draw({ requests, seed: 0, unknownWords: [], warnings: [] }, {
      steps,
      scale,
      signal,
      size,
    });
    counter?.countModel(statistics.modelCalls, statistics.modelPasses / statistics.modelCalls);
    return images[0];
  }

  async #drawAll(call: Call): Promise<Generation<Result>> {
    const { requests, plans, options, seed, unknownWords } = call;
    if (plans.size === 0) return await this.draw(call, options);
    const plain = requests.filter((request) => !plans.has(request));
    const drawn = plain.length > 0
      ? await this.draw({ ...call, requests: plain }, { ...options, onProgress: undefined })
      : undefined;
    return await this.runner.run(options.signal, async (signal) => {
      const { drawer } = this.#components;
      const side = options.size ?? this.size.width;
      const counter = new CallCounter();
      const compositor = new (await loadCode()).Compositor({
        anchors: this.#anchors ?? NO_ANCHORS,
        enlarge: drawer.enlarge,
        signal,
        draw: (drawing) => this.#drawPart(drawing, { ...options, signal }, counter),
      });
      const images: GeneratedPicture<Result>[] = [];
      const warnings = new Set(call.warnings);
      for (const request of requests) {
        const plan = plans.get(request);
        if (plan) {
          const { picture, small, understood, warnings: own } = await compositor.compose(plan, request, side);
          const about = { ...request, understood, tokens: await this.encode(small, { signal }) };
          const parameters = {
            ...parametersOf(about, drawer, { steps: options.steps, scale: options.scale }),
            ...side !== drawer.size.width && { size: side },
            ...options.layers && { layers: understood.layers! },
          };
          const isRepeatable = !options.layers?.some(({ image }) => image !== undefined);
          images.push(Object.assign(new Picture(picture), about, isRepeatable && { parameters }));
          own.forEach((warning) => warnings.add(warning));
        } else images.push(drawn!.images[plain.indexOf(request)]!);
        options.onProgress?.({ stage: "generate", done: images.length, total: requests.length });
      }
      const statistics = drawn?.statistics ?? counter.meansOver(images.length);
      return {
        images: images as Generation<Result>["images"],
        seed,
        unknownWords,
        warnings: [...warnings],
        statistics,
      };
    });
  }
}
