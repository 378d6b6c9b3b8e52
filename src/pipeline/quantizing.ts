/** Makes a chain's quantizer from its model's files. Each method is imported when a chain first names it. */
import * as z from "zod/mini";
import type { QuantizerName } from "../../zoo/catalog.ts";
import type { TokenizerManifest } from "../../zoo/manifest.ts";
import { PixloomError, quote } from "../errors.ts";
import type { GroupVqWeights } from "../quantizers/group_vq.ts";
import type { MultiScaleWeights } from "../quantizers/multi_scale.ts";
import type { CheckedQuantizer, Quantizer } from "../quantizers/quantizer.ts";
import type { Search } from "../quantizers/search.ts";
import { MAX_BITS } from "../tokens/bits.ts";
import type { Settings } from "../tokens/origin.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { matrix, validate, wholeNumber } from "../validation.ts";
import { type Chain, invalidChain } from "./chain.ts";
import type { CodingManifest } from "./token_metadata.ts";
import type { ModelFiles } from "../loading/model_files.ts";
import type { QuantizerOptions } from "./methods.ts";

export interface LoadedQuantizer {
  readonly quantizer: Quantizer;
  /** The same codes, chosen with noise shaping where the tokenizer has it. */
  readonly forPictures: Quantizer;
  /** The codes as generators learnt them: before any resizing, between any adapters, and one chunk at a time. */
  readonly trained?: CheckedQuantizer;
  readonly settings: Settings;
  /** Whether tokens of another codebook mean the same in this one. */
  reads?(tokens: Tokens): boolean;
}

interface Ingredients {
  readonly files: ModelFiles;
  readonly codebook: unknown;
  readonly search: Search;
  readonly dimensions: number;
  readonly options: QuantizerOptions;
}

interface Made extends Omit<LoadedQuantizer, "forPictures" | "settings"> {
  readonly quantizer: CheckedQuantizer;
  readonly settings?: Settings;
  /** Rules out noise shaping, which picks a block's tokens in turn. */
  readonly codesWholeWindows?: boolean;
}

const read = <T>(schema: z.ZodMiniType<T>, codebook: unknown): T =>
  validate(schema, codebook, "The model's codebook is not usable", "invalid-model");
const tablesOf = (codebook: unknown): number[][][] =>
  read(z.object({ tables: z.array(matrix).check(z.minLength(1)) }), codebook).tables;
const bitsOf = (codebook: unknown): number => read(z.object({ bits: wholeNumber(1, MAX_BITS) }), codebook).bits;

async function betweenAdapters(grid: CheckedQuantizer, { files, dimensions }: Ingredients): Promise<Made> {
  // A tokenizer that was trained with the grid needs none.
  if (files.manifest.kind === "tokenizer") return { quantizer: grid };
  const { adapted } = await import("../quantizers/adapted.ts");
  return { quantizer: adapted(grid, files.graph("project"), files.graph("restore"), dimensions), trained: grid };
}

const MAKERS: Record<QuantizerName, (ingredients: Ingredients) => Promise<Made>> = {
  async "group-vq"({ codebook, options, search }) {
    const { groupVq } = await import("../quantizers/group_vq.ts");
    const quantizer = groupVq(codebook as GroupVqWeights, options, search);
    return {
      quantizer,
      settings: { ...quantizer.resizing },
      trained: quantizer.resizing.resize ? groupVq(codebook as GroupVqWeights, {}, search) : quantizer,
      reads: ({ codebookId, quantizerOptions }) =>
        quantizer.startsWith(codebookId, quantizerOptions.codebookSize as number),
    };
  },
  async vq({ codebook, search, dimensions }) {
    const shared = (await import("../quantizers/vq.ts")).vq(tablesOf(codebook)[0]!, search);
    const chunks = dimensions / shared.dimensions;
    if (chunks === 1 || !Number.isInteger(chunks)) return { quantizer: shared };
    return { quantizer: (await import("../quantizers/multichannel.ts")).multichannel(shared, chunks), trained: shared };
  },
  pq: async ({ codebook, search }) => ({
    quantizer: (await import("../quantizers/pq.ts")).pq(tablesOf(codebook), search),
  }),
  async rq({ codebook, search, options }) {
    const tables = tablesOf(codebook);
    const { rounds = 2 } = validate(
      z.object({ rounds: z.optional(wholeNumber(1, tables.length)) }),
      options,
      '.quantizer("rq")',
    );
    const quantizer = (await import("../quantizers/rq.ts")).rq(tables.slice(0, rounds), search);
    return { quantizer, settings: { rounds } };
  },
  async fsq(ingredients) {
    const { fsq, fsqLevels } = await import("../quantizers/fsq.ts");
    return betweenAdapters(fsq(read(z.object({ levels: fsqLevels }), ingredients.codebook).levels), ingredients);
  },
  binary: async (each) =>
    betweenAdapters((await import("../quantizers/binary.ts")).binary(bitsOf(each.codebook)), each),
  bsq: async (each) => betweenAdapters((await import("../quantizers/bsq.ts")).bsq(bitsOf(each.codebook)), each),
  async "multi-scale"({ codebook, search }) {
    const weights = { ...codebook as MultiScaleWeights, codes: tablesOf(codebook)[0]! };
    return {
      quantizer: (await import("../quantizers/multi_scale.ts")).multiScale(weights, search),
      codesWholeWindows: true,
    };
  },
};

/** `files` are those of the model that holds the quantizer, which may be the tokenizer. */
export async function makeQuantizing(
  files: ModelFiles<CodingManifest>,
  tokenizer: ModelFiles<TokenizerManifest>,
  search: Search,
  chain: Chain,
): Promise<LoadedQuantizer | undefined> {
  if (chain.customQuantizer) {
    return { quantizer: chain.customQuantizer, forPictures: chain.customQuantizer, settings: {} };
  }
  const { id, quantizer: name } = files.manifest;
  if (name === undefined) return undefined;
  const { dimensions, codes } = tokenizer.manifest.shapes!;
  if (tokenizer.manifest.layout === "janus") {
    const quantizer = (await import("../tokenizers/pretrained.ts")).janusQuantizer(codes!);
    return { quantizer, forPictures: quantizer, trained: quantizer, settings: {} };
  }
  const made = await MAKERS[name]({
    files,
    codebook: await files.json("codebook"),
    search,
    dimensions,
    options: chain.quantizerOptions,
  });
  const { quantizer, settings = {} } = made;
  if (quantizer.dimensions !== dimensions) {
    const message = `The codes of ${
      quote(id)
    } have ${quantizer.dimensions} dimensions, but its latents have ${dimensions}.`;
    throw new PixloomError("invalid-model", message);
  }
  if (chain.generates && settings.resize === "resample") {
    throw invalidChain("No generator was trained on a resampled codebook. Extend it, or leave its size alone.");
  }
  const shaped = "feedback" in tokenizer.manifest.files && !made.codesWholeWindows;
  const forPictures = shaped
    ? (await import("../quantizers/feedback.ts")).withFeedback(quantizer, tokenizer.graph("feedback"))
    : quantizer;
  return { trained: quantizer, ...made, settings, forPictures };
}
