/** Takes the syntax of other image tools out of a prompt: weights, flags, tags, settings, list numbers and filler. */
import { quote } from "../errors.ts";
import type { Reading } from "./prompt_encoder.ts";

export interface PlainPrompt {
  readonly text: string;
  readonly ignored: readonly string[];
}

const MAX_NAMED = 10;
const pattern = (...choices: string[]): RegExp => new RegExp(choices.join("|"), "gimu");
const raw = String.raw;

const NUMBER = raw`[-+]?(?:\d{1,3}(?:\.\d{0,6})?|\.\d{1,6})`;
const DECIMAL = raw`[-+]?\d{0,3}\.\d{1,6}`;
const END = raw`(?![\p{L}\p{N}])`;
const START = raw`(?<![\p{L}\p{N}])`;
/** Phones turn two hyphens into a dash, which is also punctuation, so after one only these names count. */
const FLAG = raw`(?:--[a-z][\w-]{0,30}|[—–]-?(?:ar|aspect|v|q|s|c|no|niji|seed|style|stylize|chaos|quality|tile|iw))`;
const FLAG_VALUE = raw`[^\s\d]{0,40}\d\S{0,200}|raw|cute|scenic|expressive|original|random|low|high`;

/** In the order in which they are taken out. Repeats are bounded, so that a long prompt is read in linear time. */
const SYNTAX = [
  // The text that Stable Diffusion's web interfaces save with a picture.
  pattern(raw`${START}negative(?: prompt)?:[^]*`, raw`${START}steps: ?\d+, ?(?:sampler|cfg|seed|size)[^]*`),
  pattern(raw`${START}(?:seed|steps|cfg(?: scale)?|guidance(?: scale)?|clip skip) ?[:=] ?\d+(?:\.\d+)?${END}`),
  pattern(raw`https?://\S+`, raw`<\w{1,30}:[^<>\n]{1,300}>`, raw`${START}(?:embedding|lora):[\w.:-]+`),
  pattern(
    raw`(?<!\S)(?:--|[—–]-?)(?:no|neg|negative) (?:(?! ${FLAG}${END}).)*`,
    raw`(?<![^\s,.)])${FLAG}${END}(?:[ =]{1,4}(?!${FLAG}${END})(?:${FLAG_VALUE})${END})?`,
  ),
  // A list's number, as in "1. ", "2) " and "(3) ", but not the start of "1.5" or "3:30".
  pattern(raw`^[ \t]{0,8}(?:[(\[]\d{1,3}[)\]]|\d{1,3}(?:[.)](?!\d)|: | [-–] ))(?=[ \t]{0,8}\S)`),
  pattern(raw`^[ \t]{0,8}(?:/(?:imagine|dream)${END}(?: prompt:?)?|(?:positive )?prompt(?: \d{1,3})?:)`),
  // Midjourney's parts with a negative weight say what to leave out.
  pattern(raw`(?<=::(?:${NUMBER})?\s|,)[^:,\n]{1,200}:: ?-(?:${NUMBER})${END}`),
  pattern(
    raw`(?<![^\s,])${NUMBER}::(?=\p{L})`,
    raw`:: ?${NUMBER}${END}`,
    raw`(?<!\d):[ ]?${NUMBER}(?= ?[)\]}])`,
    raw`: ?${DECIMAL}${END}`,
    raw`(?<=[\p{L})]):${NUMBER}${END}(?!:)`,
    raw`(?<=[\p{L}\p{N}]\))${NUMBER}${END}`,
  ),
  /(?<=\S\s{1,4})BREAK(?=\s{1,4}\S)/g,
];

const PRAISE = raw`(?:(?:highly|extremely|insanely|very|ultra|hyper|super|best|high(?:est)?|top|amazing)[ -]?)`;
const FILLER = [
  // Whole parts between commas, whose words could name a thing anywhere else.
  pattern(
    raw`(?<=, {0,4}\({0,4})(?:${
      [
        raw`(?:\p{L}{1,20} ){0,2}(?:lighting|render(?:ing)?|resolution|quality|focus|details?|composition)`,
        raw`(?:(?:art )?by(?! (?:an?|the) )|in the style of|shot on|trending on|featured on) [^,\n]{1,60}`,
        raw`(?:concept|digital|fantasy|official) (?:art|painting)|(?:raw|professional|studio) photo(?:graphy)?`,
        raw`(?:natural|soft|volumetric|golden hour|rim) light|golden hour|wide angle|close[ -]up|film grain`,
        raw`cinematic|intricate|sharp|smooth|elegant|vibrant(?: colou?rs)?|dslr|[23]d|solo`,
      ].join("|")
    })(?=[ )]{0,4}(?:[,.]|$))`,
  ),
  pattern(
    raw`${START}(?:${
      [
        raw`(?:2|4|6|8|12|16|32|64) ?k(?: (?:resolution|wallpaper))?|(?:480|720|1080|1440|2160)p|\d{3,4} ?[x×] ?\d{3,4}`,
        raw`(?:ultra |full )?hd|uhd|hdr|\d{2,3} ?mm(?: (?:lens|film))?|f/\d{1,2}(?:\.\d)?|iso ?\d{3,4}|\d{2,3} ?dpi`,
        raw`(?:16:9|9:16|21:9|4:3|3:4|3:2|2:3|4:5|1:1)(?: aspect ratio)?|score_\d(?:_up)?|[23]d render(?:ing)?`,
        raw`${PRAISE}(?:quality|detail(?:ed)?|realistic|res(?:olution)?)|masterpiece|absurdres|photo[ -]?realistic`,
        raw`(?:trending on )?artstation|unreal engine(?: \d)?|octane render|sharp focus|depth of field|bokeh`,
        raw`award[ -]winning|(?:studio|cinematic|dramatic|volumetric) lighting`,
      ].join("|")
    })${END}`,
  ),
];

function without(prompt: PlainPrompt, patterns: readonly RegExp[], keeps: (found: string) => boolean): PlainPrompt {
  const ignored = [...prompt.ignored];
  const take = (found: string): string => {
    if (keeps(found.toLowerCase())) return found;
    ignored.push(found.trim());
    return " ";
  };
  return { text: patterns.reduce((text, each) => text.replace(each, take), prompt.text), ignored };
}

/** `isOwnWord` spares filler that a user's model has as a name, such as an icon called "4k". */
export function plainPrompt(prompt: string, isOwnWord: (word: string) => boolean = () => false): PlainPrompt {
  const words = without({ text: prompt, ignored: [] }, SYNTAX, () => false);
  const plain = without(words, FILLER, isOwnWord);
  // With nothing else to draw, a "masterpiece" is the thing.
  return /[\p{L}\p{N}\p{Extended_Pictographic}]/u.test(plain.text) ? plain : words;
}

export function ignoredWarnings({ ignored }: PlainPrompt): string[] {
  const named = [...new Set(ignored)];
  if (named.length === 0) return [];
  const more = named.length > MAX_NAMED ? ` and ${named.length - MAX_NAMED} more` : "";
  const list = named.slice(0, MAX_NAMED).map(quote).join(", ");
  return [`Ignored ${list}${more}: this model reads plain words.`];
}

/** Adds a warning that names what was ignored, if anything was. */
export function withIgnored(reading: Reading, plain: PlainPrompt): Reading {
  const warnings = ignoredWarnings(plain);
  return warnings.length > 0 ? { ...reading, warnings: [...warnings, ...reading.warnings ?? []] } : reading;
}
