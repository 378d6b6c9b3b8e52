/** What one chain made of one request, as plain data that a browser can store. */
import type { GeneratedPicture, Generation, Layer, Manifest, PictureParameters, Pixels } from "pixloom";
import type { Encoded, Settings } from "../chain.ts";

export interface Request {
  readonly prompt: string;
  readonly seed: number | string;
  readonly style?: string | undefined;
  readonly variation?: number | undefined;
}

export interface Image extends Pixels {
  /** What it shows. */
  readonly title: string;
  readonly prompt: string;
  readonly seed: number;
  readonly variation: number;
  readonly style: string | undefined;
  /** It was put together from several drawings. */
  readonly isLayered: boolean;
  readonly credit: string;
  /** What draws it again. An edit has none. */
  readonly parameters: PictureParameters | undefined;
}

export interface Result {
  /** The same for all results that have the same pictures. */
  readonly id: string;
  readonly madeAt: number;
  readonly milliseconds: number;
  readonly modelCalls: number;
  readonly settings: Settings;
  readonly images: readonly Image[];
}

/** In words that a prompt may use too. */
function portraitOf({ headwearColour, clothesColour, ...traits }: Readonly<Record<string, string>>): string {
  const colours: Record<string, string | undefined> = { headwear: headwearColour, clothes: clothesColour };
  const phrases = Object.entries(traits).map(([trait, value]) => {
    if (value === "none") return `no ${trait}`;
    if (trait === "skin") return `${value} skin`;
    const isOfHair = trait === "hairColour" || trait === "hairLength" && value !== "bald";
    return isOfHair ? `${value} hair` : `${colours[trait] ?? ""} ${value}`.trim();
  });
  const loose = Object.keys(colours).filter((trait) => colours[trait] && !traits[trait]);
  return [...phrases, ...loose.map((trait) => `${colours[trait]} ${trait}`)].join(", ") || "a person";
}

/** What the model drew, which is not always what the prompt asked for. */
function titleOf({ understood, words, prompt }: GeneratedPicture<Encoded>): string {
  if (!understood) return words.join(" ") || prompt;
  if (understood.traits) return portraitOf(understood.traits);
  const { badge, hat, layers = [] } = understood;
  const parts = (layers.length > 0 ? layers : [understood]).flatMap((layer: Layer) => {
    const { relation, negated, count = 1, burning, mood, colour, thing } = layer;
    const link = relation === "badge" ? "with" : relation === "backdrop" ? "on" : relation;
    return [link, negated && "no", count > 1 && `${count} ×`, burning && "burning", mood, colour, thing];
  });
  const extras = layers.length > 1 ? [] : [hat, badge].filter(Boolean);
  return [...parts, extras.length > 0 && `with ${extras.join(" and ")}`].filter(Boolean).join(" ");
}

/** An icon in one set's style needs only that set's credit. */
function creditOf(models: readonly Manifest[], style: string | undefined): string {
  const { id, licence, credits } = models.findLast(({ kind }) => kind === "generator")!;
  const ofStyle = credits.filter(({ name }) => name.toLowerCase().split(" ")[0] === style);
  const named = (ofStyle.length > 0 ? ofStyle : credits).map(({ name, by, licence }) =>
    `${name} by ${by} (${licence})`
  );
  return `Made with Pixloom and ${id} (${licence})${named.length > 0 ? `, from ${named.join("; ")}` : ""}.`;
}

export function resultOf(
  { images, statistics }: Generation<Encoded>,
  models: readonly Manifest[],
  rest: Pick<Result, "id" | "settings" | "milliseconds">,
): Result {
  const plain = images.map((image): Image => {
    const { width, height, data, prompt, seed, variation, parameters, understood: { style, layers = [] } = {} } = image;
    const about = {
      title: titleOf(image),
      isLayered: layers.length > 1 ||
        layers.some(({ mood, count = 1, burning, negated }) => mood || count > 1 || burning || negated),
      credit: creditOf(models, style),
    };
    return { width, height, data, prompt, seed, variation, style, parameters, ...about };
  });
  return { ...rest, madeAt: Date.now(), modelCalls: statistics.modelCalls, images: plain };
}

function areAlike({ data: one }: Pixels, { data: other }: Pixels): boolean {
  return one.reduce((sum, value, at) => sum + Math.abs(value - other[at]!) * one[at | 3]! / 255, 0) < one.length;
}

/** In one style, seeds give an icon that differs by less than a level on average. One of those is enough. */
export function withoutRepeats(result: Result): Result {
  const images = result.images.filter((image, index, all) => all.findIndex((each) => areAlike(each, image)) === index);
  return { ...result, images };
}

export function titlesOf({ images }: Result): string {
  return [...new Set(images.map(({ title }) => title))].join(" / ");
}

export function numberOf({ seed, variation }: Image): string {
  return variation > 0 ? `${seed}-v${variation}` : `${seed}`;
}
