/** A view that draws a prompt with one chain or several. */
import type { Generation } from "pixloom";
import type { Encoded, Generator, Settings } from "../chain.ts";
import { editOf } from "../editing/edit_panel.ts";
import { Channel, type Job } from "../page/channel.ts";
import { button, create } from "../page/dom.ts";
import { fieldGroup } from "../page/field.ts";
import { copyLink, hashOf, type Link, linkOf } from "../page/link.ts";
import { notesOn } from "../page/messages.ts";
import { updateAddress, type View } from "../page/views.ts";
import type { Gallery } from "../results/gallery.ts";
import { type Image, type Request, type Result, resultOf, titlesOf, withoutRepeats } from "../results/result.ts";
import { Shelf } from "../results/shelf.ts";
import { type Runner, sharedRunner } from "../runner.ts";
import type { Methods } from "./methods.ts";
import { PromptForm, stylesOf } from "./prompt_form.ts";

interface StudioOptions extends Pick<View, "name" | "title"> {
  readonly help: string;
  readonly examples: readonly string[];
  readonly methods: Methods;
  /** Pictures for each chain. */
  readonly count: number;
  readonly runner?: Runner;
}

export class Studio implements View {
  readonly name: string;
  readonly title: string;
  readonly element: HTMLFormElement;
  readonly #methods: Methods;
  readonly #count: number;
  readonly #form: PromptForm;
  readonly #channel: Channel;
  readonly #shelf: Shelf;
  readonly #share = button("Copy link", async () => this.#channel.say(await copyLink()), { disabled: true });
  /** That of the latest galleries. */
  #request: Request | undefined;
  #isOpened = false;

  constructor({ name, title, help, examples, methods, count, runner = sharedRunner }: StudioOptions) {
    this.name = name;
    this.title = title;
    this.#methods = methods;
    this.#count = count;
    const form = this.#form = new PromptForm(help, examples);
    this.#channel = new Channel(runner);
    this.#shelf = new Shelf(
      name,
      (image, result) => ({ Edit: editOf(image, result), Vary: this.#vary(image, result) }),
    );

    const offer = methods.consent ? [methods.element] : [];
    const drawing = create(
      "section",
      {},
      ...offer,
      ...form.elements,
      this.#channel.element,
      this.#shelf.latest,
      this.#share,
    );
    const again = methods.restore ? [methods.element, create("button", {}, "Draw with these")] : [];
    const settings = create(
      "section",
      { ariaLabel: "Settings" },
      fieldGroup(form.style, form.seed),
      ...again,
    );
    this.element = create("form", { className: `studio ${name}` }, drawing, settings, this.#shelf.element);
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#draw(methods.chains(), form.request());
    });
    methods.element.addEventListener("input", ({ target }) => {
      const chains = methods.chains();
      form.offerStyles(chains);
      if ((target as HTMLElement).id === "compare") this.#followCompare(chains);
    });
  }

  get link(): Link | undefined {
    const { results } = this.#shelf;
    if (results.length === 0) return undefined;
    // The number, and never the id that it may have come from.
    const request = linkOf({ ...this.#request, seed: results[0]!.images[0]!.seed });
    return new Map([...request, ...this.#methods.linkTo?.(results.map(({ settings }) => settings)) ?? []]);
  }

  open(link: Link): void {
    const isShown = link.size === 0 || hashOf(link) === hashOf(this.link ?? new Map());
    if (this.#isOpened && isShown) return;
    this.#isOpened = true;
    this.#methods.restore?.(link);
    const chains = this.#methods.chains();
    const { variation, ...request } = this.#form.restore(link, chains);
    this.#refresh();
    if (this.#methods.consent) this.#form.seed.control.value = link.get("seed") ?? "";
    else {this.#draw(
        chains,
        chains.every((chain) => this.#methods.varies?.(chain)) ? { ...request, variation } : request,
      );}
  }

  /** It keeps to the picture's own prompt and chain, whatever the controls say by then. */
  #vary({ prompt, seed, variation, parameters }: Image, { settings }: Result): (() => void) | undefined {
    if (!this.#methods.varies?.(settings)) return undefined;
    return () => this.#draw([settings], { prompt, seed, style: parameters?.style, variation });
  }

  #followCompare(chains: readonly Settings[]): void {
    if (chains.length > 1) return this.element.requestSubmit();
    this.#shelf.retire(1);
    if (this.#shelf.results.length > 0) this.#channel.reset();
    this.#refresh();
  }

  #refresh(): void {
    const { consent = "Draw", isUnavailable = false } = this.#methods;
    Object.assign(this.#form.submit, { textContent: consent, disabled: isUnavailable });
    this.#share.disabled = !this.link;
    updateAddress();
  }

  #draw(chains: readonly Settings[], request: Request): void {
    const galleries = this.#shelf.begin(chains, this.#count);
    this.#request = request;
    this.#refresh();
    this.#channel.start(async (job) => {
      const reports = new Set<string>();
      for (const [index, gallery] of galleries.entries()) {
        const chain = chains[index]!;
        if (chains.length > 1) job.begin(`${chain.generator}, ${index + 1} of ${chains.length}`);
        const notes = await this.#drawIn(gallery, chain, request, job, chains.length === 1).catch(job.fail);
        for (const note of notes ?? []) reports.add(note);
        gallery.giveUp(job.task.signal.aborted ? "Stopped" : "Not drawn");
      }
      return [...reports].join(" ");
    });
  }

  /** Gives the sentences of its report. */
  async #drawIn(gallery: Gallery, settings: Settings, request: Request, job: Job, isAlone: boolean): Promise<string[]> {
    if (!gallery.element.parentElement) return [];
    const pipeline = await job.load<Generator>(settings);
    const style = stylesOf(settings).length > 0 ? request.style : undefined;
    const call = { ...request, style, count: this.#count, ...job.task };
    const started = performance.now();
    let drawn!: Generation<Encoded>;
    // At 128 px previews take longer than the picture, and they would skew a comparison's times.
    if (isAlone && settings.size === 32) { for await (drawn of pipeline.stream(call)) gallery.preview(drawn.images); }
    else drawn = await pipeline.generate(call);
    const id = JSON.stringify([request.prompt, drawn.seed, style, request.variation, settings]);
    const result = resultOf(drawn, pipeline.models, { id, settings, milliseconds: performance.now() - started });
    this.#shelf.fill(gallery, settings.size === 128 && !settings.family ? withoutRepeats(result) : result);
    this.#methods.onDrawn?.();
    this.#refresh();
    return [`Drew “${titlesOf(result)}” from seed ${drawn.seed}.`, ...notesOn(drawn)];
  }
}
