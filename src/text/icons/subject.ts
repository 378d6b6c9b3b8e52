/** Finds the thing that some words ask for: by a caption where they are one, and otherwise by the encoder. */
import pluralize from "pluralize";
import type { Graph } from "../../runtime/graph.ts";
import { isGuarded } from "../harm/guarded.ts";
import { isListedName } from "../harm/places.ts";
import { namedThings, nearnessGuard } from "./guard.ts";
import { captionOf } from "./sentence.ts";
import type { IconVocabulary } from "./vocabulary.ts";
import type { Word } from "./words.ts";

export interface Subject {
  /** Missing where nothing is near enough. */
  readonly thing?: number | undefined;
  readonly used: readonly Word[];
  readonly runnersUp: readonly number[];
  readonly isGuess: boolean;
}

const RUNNERS_UP = 3;
const CONSIDERED = 50;
const SURE_SHARE = 0.3;
const NOTHING: Subject = { used: [], runnersUp: [], isGuess: true };

/** An added thing is asked for by all the words of its caption, or by one that nothing else has. The longest wins. */
export function addedThing(words: readonly Word[], vocabulary: IconVocabulary): Subject | undefined {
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
  const { thing, own } = best;
  return { thing, used: words.filter(({ known }) => own.has(known)), runnersUp: [], isGuess: false };
}

export async function findSubject(
  words: readonly Word[],
  vocabulary: IconVocabulary,
  graph: Pick<Graph, "run">,
  signal?: AbortSignal,
): Promise<Subject> {
  const { encodedThings, maxWords, ids } = vocabulary;
  const caption = captionOf(words, vocabulary);
  const added = caption ? undefined : addedThing(words, vocabulary);
  const read = words.filter(({ known }) => ids.has(known)).slice(0, maxWords);
  if (read.length === 0) return added ?? { thing: caption?.thing, used: words, runnersUp: [], isGuess: false };

  const data = new Int32Array(maxWords);
  data.set(read.map(({ known }) => ids.get(known)!));
  const outputs = await graph.run({ words: { data, shape: [1, maxWords] } }, signal);
  const shares = outputs.floats("things", [1, encodedThings + 1]).data;
  const weights = outputs.floats("weights", [1, maxWords]).data;
  const ranked = Array.from({ length: encodedThings }, (_, thing) => thing).sort((a, b) => shares[b]! - shares[a]!);
  const known = read.map((word) => word.known);
  const mayBeNear = nearnessGuard(known, ranked[0]!, vocabulary);
  const allowed = ranked.slice(0, CONSIDERED).filter((thing) => mayBeNear(thing, shares[thing]!));
  const thing = caption?.thing ?? added?.thing ?? ranked[0]!;
  // What the encoder finds near a people is a stereotype.
  const isDelicate = isGuarded(vocabulary.things[thing]!) || known.some(isListedName);
  const runnersUp = isDelicate ? [] : allowed.filter((other) => other !== thing).slice(0, RUNNERS_UP);
  if (caption || added) return { thing, used: added?.used ?? words, runnersUp, isGuess: false };

  // A place or a people says nothing of what to draw, so the other words must name the thing or go on alone.
  const isNamed = namedThings(known, vocabulary).has(thing);
  const others = words.filter((word) => !isListedName(word.known) || captionOf([word], vocabulary));
  if (others.length < words.length && !isNamed && !(allowed[0] === thing && isGuarded(vocabulary.things[thing]!))) {
    const rest = await findSubject(others, vocabulary, graph, signal);
    return rest.isGuess ? NOTHING : rest;
  }
  if (allowed[0] !== thing) {
    // What is next to a person or a faith is no safer, so only a word that names something else can be drawn.
    const naming = words.filter((word) => captionOf([word], vocabulary));
    return naming.length > 0 && naming.length < words.length
      ? await findSubject(naming, vocabulary, graph, signal)
      : NOTHING;
  }
  // The last share is that of nothing.
  if (shares[encodedThings]! > shares[thing]!) {
    return { ...NOTHING, runnersUp: isDelicate ? [] : allowed.slice(0, RUNNERS_UP) };
  }

  const own = vocabulary.wordsOf(thing);
  const named = read.filter(({ known }) =>
    !vocabulary.links.has(known) && [known, pluralize.singular(known), `${known}s`].some((form) => own.has(form))
  );
  const used = named.length > 0 ? named : [read[weights.indexOf(Math.max(...weights))]!];
  return { thing, used, runnersUp, isGuess: named.length === 0 || shares[thing]! < SURE_SHARE };
}
