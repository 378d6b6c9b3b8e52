/**
 * LANTERN (arXiv 2410.03355): speculative decoding in which a drafted token may borrow the target's
 * probability from codes near it.
 */
import { argmax, largest } from "../math/select.ts";
import { type CategoricalOptions, normalise, pick, sumOf } from "./categorical.ts";

export interface LanternOptions extends CategoricalOptions {
  /** The most probability that a draft may borrow. 0 is exact: pictures follow the generator's own distribution. */
  delta?: number | undefined;
  /** LANTERN++: in place of `delta`, a draft may borrow up to this many times its own probability. */
  ratio?: number | undefined;
  /** The paper's k: among how many nearest codes, counting itself. Defaults to a sixteenth of the codebook. */
  neighbours?: number | undefined;
  /** A `chain` is one guess, drawn at random. A `tree` holds the drafter's likeliest branches. */
  draft?: "chain" | "tree" | undefined;
  /** How many tokens ahead to guess. */
  depth?: number | undefined;
  /** Of a tree: how many nodes of each level grow how many children. */
  breadth?: number | undefined;
  /** Of a tree: how many of its likeliest nodes are verified. */
  nodes?: number | undefined;
  /** A smaller generator of the same tokens and prompts, named as for `.model()`, in place of a trained drafter. */
  drafter?: string | undefined;
}

/** The start of a sequence of tokens. Paths are told apart by identity. */
export interface Path {
  readonly parent?: Path;
  readonly token: number;
  readonly length: number;
}

/** A next-token model with a cache entry for each path that it has read. */
export interface PathModel {
  /** In one call, the probabilities of the token after each path. It has read their parents, or they come first. */
  read(paths: readonly Path[]): Promise<(path: Path) => Promise<Float32Array>>;
  /** Forgets every path that is not `kept` or a start of it. */
  rollBack(kept: Path | undefined): Promise<void>;
}

export interface Speculation extends Readonly<Record<"delta" | "depth" | "breadth" | "nodes", number>> {
  readonly draft: "chain" | "tree";
  readonly ratio?: number | undefined;
  readonly target: PathModel;
  readonly drafter: PathModel;
  readonly length: number;
  /** At temperature 0. The models then give their probabilities at temperature 1. */
  readonly greedy: boolean;
  /** The other codes that a draft may borrow from, the nearest first. */
  neighbours(code: number): Iterable<number>;
  uniform(): number;
}

export interface Round {
  /** All the tokens so far. */
  readonly path: Path;
  /** Drafts that were put to the test, those that passed, and the probability that the latter borrowed. */
  readonly tested: number;
  readonly accepted: number;
  readonly borrowed: number;
}

interface Node extends Path {
  readonly parent: Path;
  /** What a chain's token was drawn from. A chosen token had no alternative. */
  readonly drawnFrom?: Float32Array;
  readonly likelihood: number;
}

/** `path` and its starts, the shortest first, without those shorter than `least`. */
export function startsOf(path: Path | undefined, least: number = 0): Path[] {
  const starts = [];
  for (; path && path.length >= least; path = path.parent) starts.push(path);
  return starts.reverse();
}

const after = (parent: Path, token: number): Path & { parent: Path } => ({ parent, token, length: parent.length + 1 });

/** The target's probabilities with those of the draft's nearest codes moved onto it, until the next would not fit. */
export function relax(target: Float32Array, draft: number, neighbours: Iterable<number>, budget: number): Float32Array {
  const relaxed = target.slice();
  let borrowed = 0;
  for (const lender of budget > 0 ? neighbours : []) {
    if (!(borrowed + target[lender]! < budget)) break;
    borrowed += target[lender]!;
    relaxed[lender] = 0;
  }
  relaxed[draft]! += borrowed;
  return relaxed;
}

function childrenOf(parent: Path, probabilities: Float32Array, problem: Speculation): Node[] {
  const { draft, breadth, greedy, uniform } = problem;
  if (draft === "chain" && !greedy) {
    return [{ ...after(parent, pick(probabilities, uniform())), drawnFrom: probabilities, likelihood: 1 }];
  }
  const above = (parent as Node).likelihood ?? 1;
  return largest(probabilities, draft === "tree" ? breadth : 1).filter((token) => probabilities[token]! > 0)
    .map((token) => ({ ...after(parent, token), likelihood: above * probabilities[token]! }));
}

/** Parents come before their children, and likelier siblings first. `unread` ends with the path to go on from. */
async function drafted(unread: readonly Path[], depth: number, problem: Speculation): Promise<Node[]> {
  const likeliest = (nodes: Node[], count: number): Node[] =>
    nodes.sort((a, b) => b.likelihood - a.likelihood).slice(0, count);
  const all: Node[] = [];
  let growing = unread.slice(-1);
  for (let level = 0; level < depth; level++) {
    const next = await problem.drafter.read(level === 0 ? unread : growing);
    const children = [];
    for (const parent of growing) children.push(...childrenOf(parent, await next(parent), problem));
    all.push(...children);
    growing = likeliest(children, problem.breadth);
  }
  return problem.draft === "tree" ? likeliest(all, problem.nodes) : all;
}

/** Tries siblings in turn. If none passes, `token` comes from what their refusal leaves of the target's probability. */
function verify(
  probabilities: Float32Array,
  siblings: readonly Node[],
  { delta, ratio, greedy, neighbours, uniform }: Speculation,
): { tested: number; passed?: Node; borrowed: number; token: number } {
  let left = probabilities;
  for (const [index, node] of siblings.entries()) {
    const { token, drawnFrom } = node;
    const budget = ratio === undefined ? delta : ratio * left[token]!;
    const relaxed = relax(left, token, budget > 0 ? neighbours(token) : [], budget);
    if (greedy ? argmax(relaxed) === token : uniform() * (drawnFrom?.[token] ?? 1) < relaxed[token]!) {
      return { tested: index + 1, passed: node, borrowed: relaxed[token]! - left[token]!, token };
    }
    if (greedy) continue;
    const excess = relaxed.map((value, code) => Math.max(0, value - (drawnFrom?.[code] ?? +(code === token))));
    // Nothing is left only where rounding refused a draft that had to pass.
    if (sumOf(excess) > 0) left = normalise(excess);
  }
  return { tested: siblings.length, borrowed: 0, token: greedy ? argmax(left) : pick(left, uniform()) };
}

/** Each round calls the target once, and gains at least one token. */
export async function* lantern(problem: Speculation): AsyncGenerator<Round> {
  const { target, drafter, length } = problem;
  let path: Path = { token: 0, length: 0 };
  let known: Path | undefined;
  while (path.length < length) {
    // A drafter may need the target's states, so it rereads what it has only guessed at, and drafts no first token.
    const depth = path.length === 0 ? 0 : Math.min(problem.depth, length - path.length - 1);
    await drafter.rollBack(known);
    const nodes = await drafted(startsOf(path, (known?.length ?? -1) + 1), depth, problem);
    if (depth > 0) known = path;
    const next = await target.read([path, ...nodes]);
    const round = { tested: 0, accepted: 0, borrowed: 0 };
    for (let passing = true; passing;) {
      const siblings = nodes.filter(({ parent }) => parent === path);
      const { tested, passed, borrowed, token } = verify(await next(path), siblings, problem);
      passing = passed !== undefined;
      round.tested += tested;
      round.accepted += +passing;
      round.borrowed += borrowed;
      path = passed ?? after(path, token);
    }
    await target.rollBack(path);
    yield { path, ...round };
  }
}
