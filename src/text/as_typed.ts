/** Turns names from code, and names given to things, into plain words. */
import { quote } from "../errors.ts";
import { COLOUR_CODE } from "./colour_codes.ts";
import { listed } from "./word_list.ts";

export interface PlainText {
  readonly text: string;
  /** The names in "a dog named Rex", which say nothing of what to draw. */
  readonly names: readonly string[];
}

/** What icon libraries put before and after a thing's name. */
const PREFIXES = listed(`
  md mdi fa fas far fab fa6 bi bs ai fi hi hi2 io io5 ri tb ti pi ph lu lia gi gr cg ci di fc im rx si sl tfi vsc wi go ic
  icon icons lucide tabler feather heroicons heroicon material symbols glyphicon octicon ion ios ionicons solid regular
  outline outlined fill round baseline twotone sharp reg
`);
const SUFFIXES = listed(`
  icon outline outlined fill filled solid regular rounded round sharp twotone duotone thin bold line alt mini micro o
  black white svg png variant
`);
/** With a hyphen or a colon, only these show that a name is a library's: "hi-fi" and "go-kart" are words. */
const SURE_PREFIX =
  /^(?:md|mdi|fa[srb6]?|bi|ri|ti|ph|ic|icons?|lucide|tabler|heroicons?|glyphicon|octicon|ion|material)$/;
const SURE_SUFFIX =
  /[-_.](?:fill|filled|outline|outlined|solid|rounded|sharp|alt|svg|png|\d\d[dp][px]|2)$|^[A-Z][a-z]{2,}\d$/;
/** In "UserCircle" the circle is only a frame. */
const FRAME =
  /(?<!red|orange|yellow|green|teal|blue|purple|pink|brown|white|gr[ae]y|black|big|small) (?:circle|square)$/;
const IDENTIFIER = /(?<![\p{L}\p{N}])[A-Za-z][A-Za-z\d]{0,60}(?:[-_.:][A-Za-z\d]{1,60}){0,8}(?![\p{L}\p{N}])/gu;
const SEAM = /(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=\d)|[-_.:]/;
const CLASS_OF_STYLE =
  /(?<![\w-])(?:fa[srb]?|bi|mdi|ti|ph|fa-(?:solid|regular|light|thin|lg|fw|\dx)) (?=(?:fa|bi|mdi|ti|ph)-)/g;
const GIVEN_NAME =
  /(?<=\p{L},? {1,4})(?:(?:(?:who|that|which) is |(?:that|who)['’]s )?(?:named|called|nicknamed)|whose name is) {1,4}(["“'‘][^"”'’\n]{1,40}["”'’]|(?:(?:Mrs?|Ms|Dr)\.? )?[\p{L}\p{N}-]{1,30}(?: \p{Lu}[\p{L}-]{0,30}){0,3})/gu;
const PETS_NAME =
  /(?<=\b(?:[Mm]y|[Oo]ur) (?:dog|puppy|cat|kitten|hamster|rabbit|bunny|horse|parrot|fish),? )(\p{Lu}\p{Ll}{1,30})/gu;

function wordsOfIdentifier(name: string, isWord: (word: string) => boolean): string {
  const parts = name.split(SEAM).map((part) => part.toLowerCase());
  const isCamel = /[a-z][A-Z]|[A-Z]{2}[a-z]{2}/.test(name.replace(/^Mc/, ""));
  const hasPrefix = SURE_PREFIX.test(parts[0]!);
  if (parts.length < 2 || isWord(name.toLowerCase()) || !(isCamel || hasPrefix || SURE_SUFFIX.test(name))) return name;
  const isLibrarys = PREFIXES.includes(parts[0]!) && !isWord(parts.join(" ")) && !isWord(parts.join(""));
  while (isLibrarys && parts.length > 1 && PREFIXES.includes(parts[0]!)) parts.shift();
  const isSuffix = (part: string): boolean =>
    /^\d+(?:dp|px)?$/.test(part) || (SUFFIXES.includes(part) && (hasPrefix || !/black|white/.test(part)));
  while (parts.length > 1 && isSuffix(parts.at(-1)!) && !isWord(parts.join(" "))) parts.pop();
  if (parts.length > 1 && FRAME.test(parts.join(" ")) && !isWord(parts.join(" "))) parts.pop();
  // "Cog6Tooth" counts the teeth of a cog.
  return parts.join(" ").replace(/ \d tooth$/, "");
}

/** `isWord` spares what the model knows as it stands, such as "iPhone". */
export function plainText(prompt: string, isWord: (word: string) => boolean): PlainText {
  const names = [...prompt.matchAll(GIVEN_NAME), ...prompt.matchAll(PETS_NAME)].map(([, name]) =>
    name!.replace(/^["“'‘]|["”'’]$/g, "")
  );
  const unnamed = prompt.replace(GIVEN_NAME, "").replace(PETS_NAME, "").replace(CLASS_OF_STYLE, "");
  // "#fa8072" is no icon of Font Awesome.
  const codes = new Set([...unnamed.matchAll(COLOUR_CODE)].map(({ index }) => index + 1));
  const text = unnamed.replace(
    IDENTIFIER,
    (name, at: number) => codes.has(at) ? name : wordsOfIdentifier(name, isWord),
  );
  return { text, names };
}

export const namesLeftOut = (names: readonly string[]): string[] =>
  names.slice(0, 5).map((name) => `Left out the name ${quote(name)}: this model draws no text.`);
