/** Has a plan's parts drawn, and composites them into a picture of any size. */
import { type Enlarger, withLongerSide } from "../enlarging/enlarger.ts";
import { SIDES } from "../enlarging/sides.ts";
import type { Pixels } from "../image/pixels.ts";
import { atOnce, withPauses } from "../image/steps.ts";
import { mixedSeed, Random } from "../math/random.ts";
import type { ImageRequest } from "../pipeline/requests.ts";
import type { Understood } from "../text/prompt_encoder.ts";
import type { AnchorTable } from "./anchors.ts";
import { type Art, frameOf, leavesOf } from "./art.ts";
import { rgb } from "./colours.ts";
import { figureOf } from "./compose.ts";
import { withoutFeatures } from "./erasing.ts";
import { type Affine, type Box, boxAround, centreOf, placing, scaleOf, sideOf, UNITS } from "./geometry.ts";
import { layersOf, type Part, withChildren } from "./parts.ts";
import { isDrawn, type Plan } from "./plan.ts";
import { rendering } from "./render.ts";
import { repainting } from "./repaint.ts";
import { Silhouette } from "./silhouette.ts";

export interface Tools {
  readonly anchors: AnchorTable;
  readonly enlarge: Enlarger;
  readonly signal: AbortSignal;
  /** At the model's own size. */
  draw(drawing: Understood): Promise<Pixels>;
}

export interface Sticker {
  readonly picture: Pixels;
  /** The same at the model's own size. */
  readonly small: Pixels;
  readonly understood: Understood;
  readonly warnings: readonly string[];
}

const MARGIN = 0.015;
/** What one pass of the enlarger gives, and how far a filter may stretch that. */
const ONE_PASS = 512;
const STRETCH = 1.15;
const MOST_KEPT = 24;

const inStyle = (drawings: readonly Understood[] | undefined, style: string | undefined): Understood | undefined =>
  drawings?.find((each) => each.style === style) ?? drawings?.[0];

function fitted(frame: Box, side: number, margin: number): Affine {
  return placing({ from: centreOf(frame), to: [side / 2, side / 2], scale: side * (1 - 2 * margin) / sideOf(frame) });
}

/** It serves one call, and keeps the parts that the call's pictures share. */
export class Compositor {
  readonly #tools: Tools;
  readonly #drawn = new Map<string, Pixels>();
  readonly #enlarged = new WeakMap<Pixels, Map<number, Pixels>>();

  constructor(tools: Tools) {
    this.#tools = tools;
  }

  async compose(plan: Plan, { seed, variation }: ImageRequest, side: number): Promise<Sticker> {
    const { root, fire, styles, language } = plan;
    const { anchors, signal } = this.#tools;
    const style = styles[seed % styles.length];
    const parts = withChildren(root).filter(isDrawn);
    const drawingOf = ({ drawings }: Part): Understood | undefined => inStyle(drawings, style);
    const pictures = new Map<Part, Pixels>();
    for (const part of parts) pictures.set(part, await this.#pictureOf(part, drawingOf(part)));
    const random = new Random(mixedSeed(seed, variation));
    const warnings: string[] = [];
    const { art, frame } = figureOf(root, {
      anchors,
      drawingOf,
      fire: fire.length > 0 ? await this.#pictureOf({}, inStyle(fire, style)) : undefined,
      choose: (count) => Math.floor(count * random.uniform()),
      pictureOf: (part) => pictures.get(part)!,
      warn: (warning) => warnings.push(warning),
    });
    // A thing that is only repainted stays where the model draws it.
    const whole = frame ?? ("picture" in art ? boxAround(frameOf(art.picture)) : undefined);
    const box = whole ?? new Silhouette(art).box;
    const viewAt = (side: number) => ({ side, transform: fitted(box, side, whole ? 0 : MARGIN) });
    const view = viewAt(side);
    const enlarged = side > SIDES.drawn ? await this.#enlargedIn(art, view.transform) : undefined;
    const picture = await withPauses(rendering(art, { ...view, ...enlarged && { enlarged } }), signal);
    const small = side === SIDES.drawn ? picture : atOnce(rendering(art, viewAt(SIDES.drawn)));
    const confidence = Math.min(1, ...parts.map((part) => drawingOf(part)?.confidence ?? 1));
    const understood = {
      ...drawingOf(root) ?? (style && { style }),
      confidence,
      ...language && { language },
      ...root.colour && { colour: root.colour },
      ...root.negated && { negated: true },
      layers: layersOf(root),
    };
    return { picture, small, understood, warnings };
  }

  async #pictureOf({ picture, colour, mood }: Partial<Part>, drawing: Understood | undefined): Promise<Pixels> {
    if (picture) return colour ? await withPauses(repainting(picture, rgb(colour)), this.#tools.signal) : picture;
    const { head } = this.#tools.anchors(drawing!.thing, drawing!.style);
    const isBlank = mood !== undefined && head !== undefined;
    const key = JSON.stringify([drawing, colour, isBlank]);
    if (this.#drawn.size > MOST_KEPT) this.#drawn.clear();
    if (!this.#drawn.has(key)) {
      const drawn = await this.#tools.draw(drawing!);
      const blank = isBlank ? withoutFeatures(drawn, head) : drawn;
      this.#drawn.set(key, colour ? atOnce(repainting(blank, rgb(colour))) : blank);
    }
    return this.#drawn.get(key)!;
  }

  /** Small parts go through the enlarger too, or they would be softer than the large ones. */
  async #enlargedIn(art: Art, view: Affine): Promise<Map<Pixels, Pixels>> {
    const { enlarge, signal } = this.#tools;
    const sides = new Map<Pixels, number>();
    for (const { leaf, transform } of leavesOf(art, view)) {
      if ("picture" in leaf) {
        sides.set(leaf.picture, Math.max(sides.get(leaf.picture) ?? 0, UNITS * scaleOf(transform)));
      }
    }
    const enlarged = new Map<Pixels, Pixels>();
    for (const [picture, shown] of sides) {
      const own = Math.max(picture.width, picture.height);
      if (own > SIDES.drawn && own * STRETCH >= shown) continue;
      const side = shown > STRETCH * ONE_PASS ? SIDES.most : ONE_PASS;
      const versions = this.#enlarged.get(picture) ?? new Map<number, Pixels>();
      if (!versions.has(side)) versions.set(side, await enlarge(picture, withLongerSide(picture, side), { signal }));
      this.#enlarged.set(picture, versions);
      enlarged.set(picture, versions.get(side)!);
    }
    return enlarged;
  }
}
