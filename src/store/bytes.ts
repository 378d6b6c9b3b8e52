import { PixloomError } from "../errors.ts";
import { joinedBytes } from "../typed_arrays.ts";

/** Of a picture, a token file or a list. */
export const FILE_LIMIT = 2 ** 30;

export function fileTooLarge(name: string): PixloomError {
  return new PixloomError("file-error", `Cannot read ${name}: it is larger than the limit of 1 GiB.`);
}

/** Joins a stream into one array. Past `limit` bytes it stops, and throws what `tooLarge` gives. */
export async function collect(
  chunks: AsyncIterable<Uint8Array>,
  limit: number = Infinity,
  tooLarge: () => Error = () => new PixloomError("file-error", `The content is larger than ${limit} bytes.`),
): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > limit) throw tooLarge();
    parts.push(chunk);
  }
  return joinedBytes(parts);
}

/** An array of known length that is filled piece by piece, so that a large file is never held twice. */
export class Filling {
  readonly #length: number;
  #bytes: Uint8Array<ArrayBuffer> | undefined;
  #filled = 0;

  constructor(length: number) {
    this.#length = length;
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    try {
      return this.#bytes ??= new Uint8Array(this.#length);
    } catch (cause) {
      throw new PixloomError("model-too-large", `There is no memory for a file of ${this.#length} bytes.`, { cause });
    }
  }

  add(chunk: Uint8Array): void {
    this.bytes.set(chunk, this.#filled);
    this.#filled += chunk.length;
  }
}

/** `chunks` must throw unless they come to `length` bytes. */
export async function collectSized(chunks: AsyncIterable<Uint8Array>, length: number): Promise<Uint8Array> {
  const filling = new Filling(length);
  for await (const chunk of chunks) filling.add(chunk);
  return filling.bytes;
}

/** At most `length` bytes from the start of a stream, which is then left. */
export async function collectStart(chunks: AsyncIterable<Uint8Array>, length: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let seen = 0;
  for await (const chunk of chunks) {
    parts.push(chunk.subarray(0, length - seen));
    seen += chunk.length;
    if (seen >= length) break;
  }
  return await collect(streamOf(...parts));
}

export function fromBase64(text: string): Uint8Array {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch (cause) {
    throw new PixloomError("invalid-option", "The data: URL does not hold valid Base64.", { cause });
  }
}

export async function* streamOf(...chunks: Uint8Array[]): AsyncGenerator<Uint8Array> {
  yield* chunks;
}

/** Safari cannot iterate a stream itself. */
export async function* chunksOf(body: ReadableStream<Uint8Array> | null): AsyncGenerator<Uint8Array> {
  const reader = body?.getReader();
  if (!reader) return;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}
