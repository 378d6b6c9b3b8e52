/** Reads prompts for the models that take any text: Janus, and Stable Diffusion's CLIP. */
import { Tokenizer } from "@huggingface/tokenizers";
import * as z from "zod/mini";
import { messageOf, PixloomError, quote } from "../errors.ts";
import { validate, wholeNumber } from "../validation.ts";
import type { PromptReader } from "./prompt_encoder.ts";

export interface TextReader extends PromptReader {
  readonly padding: number;
  readonly imageTokens: number;
}

const token = z.nullish(
  z.union([z.string(), z.pipe(z.object({ content: z.string() }), z.transform(({ content }) => content))]),
);
const textConfig = z.object({
  bos_token: token,
  eos_token: token,
  pad_token: token,
  model_max_length: z.optional(z.number()),
});
const tokenizerFile = z.looseObject({
  added_tokens: z.array(z.looseObject({ id: z.number(), content: z.string(), special: z.optional(z.boolean()) })),
});
const usable = <T>(schema: z.ZodMiniType<T>, json: unknown): T =>
  validate(schema, json, "The model's text tokenizer cannot be used", "invalid-model");

function build(description: object): Tokenizer {
  try {
    return new Tokenizer(description, {});
  } catch (cause) {
    throw new PixloomError("invalid-model", `The model's text tokenizer cannot be used: ${messageOf(cause)}`, {
      cause,
    });
  }
}

function required(id: number | undefined, role: string): number {
  if (id !== undefined) return id;
  throw new PixloomError("invalid-model", `The model's text tokenizer has no token for ${role}.`);
}

/** `encode` gives a text's ids, of which `most` are read. `frame` sets the model's own around them. */
function textReader(
  encode: (text: string) => number[],
  most: number,
  frame: (ids: number[]) => number[],
): PromptReader {
  return {
    words: Object.freeze([]),
    read(prompt) {
      const text = prompt.trim().toWellFormed();
      if (text === "") throw new PixloomError("unknown-prompt", "The prompt is empty. Say what to draw.");
      const { length } = encode(text);
      const cut = `The prompt ${quote(text)} has ${length} tokens, and this model reads the first ${most}.`;
      return { words: text.split(" "), unknownWords: [], warnings: length > most ? [cut] : [] };
    },
    ids: (words) => frame(encode(words.join(" "))),
  };
}

export interface JanusFiles {
  readonly vocabulary: unknown;
  readonly textConfig: unknown;
  readonly processor: unknown;
  readonly config: unknown;
}

/** DeepSeek's conversation of one turn, which ends where the picture begins. */
export function janusReader(files: JanusFiles): TextReader {
  const file = usable(tokenizerFile, files.vocabulary);
  const names = usable(textConfig, files.textConfig);
  const processor = usable(z.object({ image_start_tag: z.string(), num_image_tokens: z.number() }), files.processor);
  const context = z.object({ language_config: z.object({ max_position_embeddings: z._default(z.number(), 4096) }) });
  const added = new Map(file.added_tokens.map(({ content, id }) => [content, id]));
  // Without its special tokens, it reads one in a prompt as plain text.
  const text = build({ ...file, added_tokens: file.added_tokens.filter(({ special }) => !special) });
  const idOf = (name?: string | null): number | undefined =>
    name ? added.get(name) ?? text.token_to_id(name) : undefined;
  const plain = (words: string): number[] => text.encode(words, { add_special_tokens: false }).ids;
  // Janus-Pro has a token for each role; the first Janus spells them out.
  const user = idOf("<|User|>");
  const assistant = idOf("<|Assistant|>");
  const turn = (prompt: string): number[] =>
    user === undefined || assistant === undefined
      ? plain(`User: ${prompt}\n\nAssistant:`)
      : [user, ...plain(`: ${prompt}\n\n`), assistant, ...plain(":")];
  const start = required(idOf(names.bos_token), "the start of a text");
  const image = required(idOf(processor.image_start_tag), "the start of a picture");
  const room = usable(context, files.config).language_config.max_position_embeddings - processor.num_image_tokens - 2;
  const padding = required(idOf("<｜▁pad▁｜>") ?? idOf(names.pad_token), "padding");
  // A prompt that is cut keeps the end of its turn.
  const ending = user === undefined || assistant === undefined
    ? plain("\n\nAssistant:")
    : [...plain("\n\n"), assistant, ...plain(":")];
  const fitted = (ids: number[]): number[] =>
    ids.length > room ? [...ids.slice(0, room - ending.length), ...ending] : ids;
  return {
    ...textReader(turn, room, (ids) => [start, ...fitted(ids), image]),
    padding,
    imageTokens: processor.num_image_tokens,
  };
}

export interface ClipFiles {
  readonly vocabulary: unknown;
  /** Absent where `vocabulary` is a `tokenizer.json`. */
  readonly merges: string | undefined;
  readonly textConfig: unknown;
  /** Goes before `textConfig`: Stable Diffusion 2 names its padding here. */
  readonly specialTokens: unknown;
}

const clipVocabulary = z.record(z.string(), wholeNumber(0, 2 ** 24));
const clipFile = z.object({ model: z.object({ vocab: clipVocabulary, merges: z.array(z.unknown()) }) });
const CLIP_LENGTH = 77;
const CLIP_PIECE = String.raw`'s|'t|'re|'ve|'m|'ll|'d|[\p{L}]+|[\p{N}]|[^\s\p{L}\p{N}]+`;

/** Every prompt is padded to one length. */
export function clipReader(files: ClipFiles): PromptReader {
  const { vocab, merges } = files.merges === undefined ? usable(clipFile, files.vocabulary).model : {
    vocab: usable(clipVocabulary, files.vocabulary),
    merges: files.merges.split(/\r?\n/).filter((line) => line !== "" && !line.startsWith("#version")),
  };
  const names = { ...usable(textConfig, files.textConfig), ...usable(textConfig, files.specialTokens ?? {}) };
  const text = build({
    added_tokens: [],
    normalizer: { type: "Sequence", normalizers: [{ type: "NFC" }, { type: "Lowercase" }] },
    pre_tokenizer: {
      type: "Sequence",
      pretokenizers: [
        { type: "Split", pattern: { Regex: CLIP_PIECE }, behavior: "Removed", invert: true },
        { type: "ByteLevel", add_prefix_space: false, use_regex: false },
      ],
    },
    model: { type: "BPE", vocab, merges, end_of_word_suffix: "</w>" },
    post_processor: null,
    decoder: null,
  });
  const start = required(vocab[names.bos_token ?? "<|startoftext|>"], "the start of a text");
  const end = required(vocab[names.eos_token ?? "<|endoftext|>"], "the end of a text");
  const padding = names.pad_token ? required(vocab[names.pad_token], "padding") : end;
  // A tokenizer with no limit states a vast one.
  const length = (names.model_max_length ?? Infinity) < 2 ** 16 ? names.model_max_length! : CLIP_LENGTH;
  const frame = (ids: number[]): number[] =>
    [start, ...ids.slice(0, length - 2), end, ...Array(length).fill(padding)].slice(0, length);
  return textReader((words) => text.encode(words, { add_special_tokens: false }).ids, length - 2, frame);
}
