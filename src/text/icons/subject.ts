/** Finds the thing that some words ask for: by a caption where they are one, and otherwise by the encoder. */
import { largest } from "../../math/select.ts";
import type { Graph } from "../../runtime/graph.ts";
import { isGuarded } from "../harm/guarded.ts";
import { isListedName } from "../harm/places.ts";
import { CONFIDENCE, type Fit, fitOf, fitOfCaption } from "./fit.ts";
import { namedThings, nearnessGuard } from "./guard.ts";
import { captionOf } from "./sentence.ts";
import type { IconVocabulary } from "./vocabulary.ts";
import type { Word } from "./words.ts";

export interface Share {
  readonly thing: number;
  /** The encoder's, from 0 to 1. */
  readonly share: number;
}

export interface Subject extends Fit {
  /** Missing where nothing is near enough. */
  readonly thing?: number | undefined;
  /** The other things that may be offered, the nearest first. */
  readonly runnersUp: readonly Share[];
}

const CONSIDERED = 50;
const NOTHING: Subject = { kind: "guess", used: [], confidence: 0, runnersUp: [] };

/** An added thing is asked for by all the words of its caption, or by one that nothing else has. The longest wins. */
function addedThing(words: readonly Word[], vocabulary: IconVocabulary): Subject | undefined {
  const typed = new Set(words.map(({ known }) => known));
  let best: { thing: number; own: Set<string>; score: number } | undefined;
  for (let thing = vocabulary.encodedThings; thing < vocabulary.things.length; thing++) {
    const own = vocabulary.wordsOf(thing);
    const shared = [...own].filter((word) => typed.has(word));
    const isAsked = shared.length === own.size || shared.some((word) => !vocabulary.ids.has(word));
    const score = shared.length + shared.length / own.size;
    if (isAsked && score > (best?.score ?? 0)) best = { thing, own, score };
  }
  if (!best) return undefined;
  const used = words.filter(({ known }) => best.own.has(known));
  return { thing: best.thing, kind: "name", used, confidence: CONFIDENCE.nameAmongWords, runnersUp: [] };
}

export async function findSubject(
  words: readonly Word[],
  vocabulary: IconVocabulary,
  graph: Pick<Graph, "run">,
  signal?: AbortSignal,
): Promise<Subject> {
  const { encodedThings, maxWords, ids } = vocabulary;
  const caption = captionOf(words, vocabulary);
  const exact = caption
    ? { ...fitOfCaption(caption, words), thing: caption.thing, runnersUp: [] }
    : addedThing(words, vocabulary);
  const read = words.filter(({ known }) => ids.has(known)).slice(0, maxWords);
  if (read.length === 0) return exact ?? NOTHING;

  const data = new Int32Array(maxWords);
  data.set(read.map(({ known }) => ids.get(known)!));
  const outputs = await graph.run({ words: { data, shape: [1, maxWords] } }, signal);
  const shares = outputs.floats("things", [1, encodedThings + 1]).data;
  const weights = outputs.floats("weights", [1, maxWords]).data;
  const ranked = largest(shares.subarray(0, encodedThings), CONSIDERED);
  const known = read.map((word) => word.known);
  const mayBeNear = nearnessGuard(known, ranked[0]!, vocabulary);
  const allowed = ranked.filter((thing) => mayBeNear(thing, shares[thing]!));
  const thing = exact?.thing ?? ranked[0]!;
  // What the encoder finds near a people is a stereotype.
  const isDelicate = isGuarded(vocabulary.things[thing]!) || known.some(isListedName);
  const offered = isDelicate ? [] : allowed.map((other) => ({ thing: other, share: shares[other]! }));
  const runnersUp = offered.filter((other) => other.thing !== thing);
  if (exact) return { ...exact, runnersUp };

  // A place or a people says nothing of what to draw, so the other words must name the thing or go on alone.
  const isNamed = namedThings(known, vocabulary).has(thing);
  const others = words.filter((word) => !isListedName(word.known) || captionOf([word], vocabulary));
  if (others.length < words.length && !isNamed && !(allowed[0] === thing && isGuarded(vocabulary.things[thing]!))) {
    const rest = await findSubject(others, vocabulary, graph, signal);
    return rest.kind === "guess" ? NOTHING : rest;
  }
  if (allowed[0] !== thing) {
    // What is next to a person or a faith is no safer, so only a word that names something else can be drawn.
    const naming = words.filter((word) => captionOf([word], vocabulary));
    if (naming.length === 0 || naming.length === words.length) return NOTHING;
    const rest = await findSubject(naming, vocabulary, graph, signal);
    return { ...rest, confidence: Math.min(rest.confidence, CONFIDENCE.doubtful) };
  }
  // The last share is that of nothing.
  if (shares[encodedThings]! > shares[thing]!) return { ...NOTHING, runnersUp: offered };

  const chief = read[weights.indexOf(Math.max(...weights))]!;
  return { ...fitOf(read, { thing, share: shares[thing]!, chief }, vocabulary), thing, runnersUp };
}
