/** Lets an edit ask for any colour. The model reads the prompt with the nearest of its own, and the paint is laid here. */
import { backdropOf, cutOut } from "../editing/backdrop.ts";
import { blending, readMask } from "../editing/mask.ts";
import { quote } from "../errors.ts";
import { isOpaque, Picture, type Pixels } from "../image/picture.ts";
import { withPauses } from "../image/steps.ts";
import type { CallRunner } from "../pipeline/call_runner.ts";
import type { Edit } from "../pipeline/edit.ts";
import { checkEditOptions } from "../pipeline/edit_checks.ts";
import { methodOf } from "../pipeline/edit_method.ts";
import type { EditOptions } from "../pipeline/edit_options.ts";
import { framerOf } from "../pipeline/framer.ts";
import type { Components } from "../pipeline/generate.ts";
import { readImage } from "../pipeline/inputs.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { exactColoursIn, withColoursAsHex } from "./colour_words.ts";
import { nearestName, rgb } from "./colours.ts";
import { losesSymbol, repainting } from "./repaint.ts";

interface Rewritten {
  readonly prompt: string;
  /** For each name that was put in, the colour that it last stands for. */
  readonly exact: ReadonlyMap<string, string>;
}

/** `mayBeThings` takes "tomato" and "coral" for colours, as it must where the prompt need name no thing. */
function withNamedColours(typed: string, mayBeThings: boolean): Rewritten {
  // Words are at the odd places, and all that lies between them stays.
  const pieces = withColoursAsHex(typed).split(/(#?[\p{L}\p{N}]+)/u);
  const words = pieces.filter((_, index) => index % 2 === 1).map((word) => word.toLowerCase());
  const exact = new Map<string, string>();
  for (const { colour, start, end, mayBeThing } of exactColoursIn(words)) {
    const isThing = mayBeThing && (!mayBeThings || /^(?:the|this|that|my)$/.test(words[start - 1] ?? ""));
    if (isThing || !mayBeThings && !colour.startsWith("#")) continue;
    const name = nearestName(rgb(colour));
    pieces.fill("", 2 * start + 1, 2 * end)[2 * start + 1] = name;
    if (!words.slice(end).includes(name)) exact.set(name, colour);
  }
  const prompt = pieces.join("");
  return { prompt: prompt === withColoursAsHex(typed) ? typed : prompt, exact };
}

/** A plain backdrop is no part of the thing, and keeps its colour. */
const thingIn = (picture: Pixels): Pixels => isOpaque(picture) ? cutOut(picture, backdropOf(picture)) : picture;

export async function editInAnyColour<Result extends Tokens | Latents>(
  given: EditOptions,
  components: Components,
  runner: CallRunner,
  edit: (options: EditOptions) => Promise<Edit<Result>>,
): Promise<Edit<Result>> {
  const options = checkEditOptions(given, components.drawer);
  const repaints = methodOf(options, components.drawer.entry) === "repaint";
  const typed = [options.prompt ?? []].flat();
  const rewritten = typed.map((each) => withNamedColours(each, repaints));
  const prompt = rewritten.map((each) => each.prompt);
  if (!repaints) {
    const notes = rewritten.flatMap(({ exact }) => [...exact])
      .map(([name, colour]) => `Read ${quote(colour)} as ${quote(name)}: only the method "repaint" takes any colour.`);
    const result = await edit(notes.length > 0 ? { ...options, prompt } : options);
    return { ...result, warnings: [...new Set([...notes, ...result.warnings])] };
  }

  const frame = await framerOf(options, "edit()");
  const picture = await runner.run(options.signal, (signal) => readImage(options.image!, components, signal));
  const result = await edit({ ...options, image: picture, prompt, background: undefined, round: undefined });
  return await runner.run(options.signal, async (signal) => {
    const images = [];
    for (const [index, image] of result.images.entries()) {
      const which = Math.floor(index / (options.count ?? 1));
      const named = image.understood?.colour ?? "";
      const exact = rewritten[which]!.exact.get(named);
      const thing = exact || named === "white" || named === "black" ? thingIn(picture) : undefined;
      if (!thing || !exact && !losesSymbol(thing, rgb(named))) {
        images.push(image);
        continue;
      }
      const colour = exact ?? named;
      let painted = await withPauses(repainting(thing, rgb(colour)), signal);
      for (let at = 3; at < painted.data.length; at += 4) painted.data[at] = picture.data[at]!;
      if (options.mask !== undefined) {
        const mask = readMask(await readImage(options.mask, components, signal), picture, options.invertMask ?? false);
        painted = await withPauses(blending(picture, painted, mask), signal);
      }
      const about = {
        data: painted.data,
        prompt: typed[which]!,
        words: [colour],
        understood: { ...image.understood, colour },
      };
      images.push(Object.assign(new Picture(painted), image, about));
    }
    return frame({ ...result, images: images as Edit<Result>["images"] });
  });
}
