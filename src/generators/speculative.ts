/** A next-token generator under LANTERN. Pictures accept drafts at their own pace, so each has its own caches. */
import { neighboursIn } from "../math/neighbours.ts";
import { Random } from "../math/random.ts";
import { firstRows, type Tensor } from "../math/tensor.ts";
import { codebookOf } from "../quantizers/quantizer.ts";
import type { Graph } from "../runtime/graph.ts";
import { categorical } from "../samplers/categorical.ts";
import { lantern, type LanternOptions, type Path, type PathModel, startsOf } from "../samplers/lantern.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import type { SpeculativeSampler } from "./factory.ts";
import type { GenerationJob, ImageGenerator, PictureRequest } from "./generator.ts";
import { type NextTokenModel, nextTokenModel, previewLengths, type SequenceShapes, stepAt } from "./next_token.ts";
import { PathReader } from "./path_reader.ts";
import { TokenGrids } from "./token_grid.ts";
import { Transformer } from "./transformer.ts";

export interface SpeculativeModel extends NextTokenModel {
  /** One with `prompts` is a generator in its own right. Any other goes on from the target's states. */
  readonly drafter: {
    readonly graph: Graph;
    readonly shapes: SequenceShapes;
    readonly prompts?: PromptEncoder | undefined;
  };
  /** [codes, dimensions] */
  readonly codebook: Tensor;
}

export function speculative(model: SpeculativeModel, options: LanternOptions): ImageGenerator {
  const { graph, prompts, shapes, side, codes } = model;
  const { delta = 0, ratio, draft = "chain", depth = 4, breadth = 3, nodes = 12 } = options;
  const length = side ** 2;
  const greedy = options.temperature === 0;
  const shown = previewLengths(length);
  const sampler = categorical(greedy ? { ...options, temperature: 1 } : options);
  const neighbours = neighboursIn(model.codebook, options.neighbours ?? Math.ceil(codes / 16));

  /** The picture's tokens after each round. */
  async function* draw(picture: PictureRequest, job: GenerationJob): AsyncGenerator<Path> {
    const { counter, signal } = job;
    const condition = await prompts.encode({ ...job, pictures: [picture] });
    const own = await model.drafter.prompts?.encode({ ...job, pictures: [picture] });
    const guide = job.guidance(firstRows(condition, 1));
    const branches = guide.branches(stepAt(0, length));
    const transformers = [
      new Transformer(graph, shapes, condition),
      new Transformer(model.drafter.graph, model.drafter.shapes, own ?? condition),
    ] as const;
    const targetReader = new PathReader(transformers[0], shapes, branches, !own);
    const draftReader = new PathReader(transformers[1], model.drafter.shapes, branches, !own);
    const guided = (logitsAt: (path: Path) => Float32Array) => async (path: Path): Promise<Float32Array> => {
      const step = stepAt(path.length, length);
      const logits = logitsAt(path).subarray(0, guide.branches(step) * codes);
      return sampler.probabilities(await guide.guide(logits, { ...step, codes }), step);
    };
    const target: PathModel = {
      async read(paths) {
        counter.countModel(1, branches);
        return guided(await targetReader.read(paths, signal));
      },
      rollBack: (kept) => targetReader.rollBack(kept),
    };
    const drafter: PathModel = {
      async read(paths) {
        counter.helperCalls++;
        // The graph ignores the state before position 0, so that position's own will do.
        const before = paths.map((path) => path.parent ?? path);
        const states = own ? undefined : before.map((path) => targetReader.stateAt(path) ?? draftReader.stateAt(path)!);
        return guided(await draftReader.read(paths, signal, states));
      },
      rollBack: (kept) => draftReader.rollBack(kept),
    };
    const random = new Random(picture.seed);
    const settings = { delta, ratio, draft, depth, breadth, nodes, length, greedy, neighbours };
    try {
      for await (const round of lantern({ ...settings, target, drafter, uniform: () => random.uniform() })) {
        for (const name of ["tested", "accepted", "borrowed"] as const) counter.drafts[name] += round[name];
        counter.drafts.tokens += round.accepted + 1;
        yield round.path;
      }
    } finally {
      for (const transformer of transformers) transformer.release();
    }
  }

  return {
    stepCount: () => shown.length,

    async *run(job) {
      const grids = new TokenGrids(job.pictures.length, side, shapes.patch);
      const drawings = job.pictures.map((picture) => ({ rounds: draw(picture, job), length: 0 }));
      try {
        for (const [index, wanted] of shown.entries()) {
          for (const [picture, drawing] of drawings.entries()) {
            while (drawing.length < wanted) {
              const path: Path = (await drawing.rounds.next()).value;
              grids.write(picture, drawing.length, startsOf(path, drawing.length + 1).map(({ token }) => token));
              drawing.length = path.length;
            }
          }
          yield grids.result(index + 1, wanted);
        }
      } finally {
        for (const { rounds } of drawings) await rounds.return(undefined);
      }
    },
  };
}

export function createLantern(options: LanternOptions): SpeculativeSampler {
  return {
    async speculate(context) {
      const { graph, shapes, prompts } = context.helper!;
      const drafter = { graph: graph("step"), shapes: shapes as SequenceShapes, prompts };
      const target = nextTokenModel(context);
      return speculative({ ...target, drafter, codebook: await codebookOf(context.quantizer!) }, options);
    },
  };
}
