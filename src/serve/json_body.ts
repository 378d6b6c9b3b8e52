/** Answers with JSON that holds files, which can come to hundreds of megabytes. */
import { toBase64 } from "../image/encode.ts";
import { sleep } from "../tasks.ts";

/** A multiple of three, so that the pieces' Base64 can be joined. */
const PIECE_BYTES = 3 * 2 ** 17;

/** Text that is not spelt out until it is sent. */
export class Base64 {
  readonly #bytes: Uint8Array;
  readonly #prefix: string;

  constructor(bytes: Uint8Array, prefix: string = "") {
    this.#bytes = bytes;
    this.#prefix = prefix;
  }

  *pieces(): Generator<string> {
    yield JSON.stringify(this.#prefix).slice(0, -1);
    for (let at = 0; at < this.#bytes.length; at += PIECE_BYTES) {
      yield toBase64(this.#bytes.subarray(at, at + PIECE_BYTES));
    }
    yield '"';
  }

  toJSON(): string {
    return this.#prefix + toBase64(this.#bytes);
  }
}

/** Of plain data, they join to what `JSON.stringify` gives. */
function* piecesOf(value: unknown): Generator<string> {
  if (value instanceof Base64) return yield* value.pieces();
  if (typeof value !== "object" || value === null) return yield JSON.stringify(value ?? null);
  const isList = Array.isArray(value);
  const entries = Object.entries(value).filter(([, each]) => isList || each !== undefined);
  yield isList ? "[" : "{";
  for (const [index, [name, each]] of entries.entries()) {
    yield `${index > 0 ? "," : ""}${isList ? "" : `${JSON.stringify(name)}:`}`;
    yield* piecesOf(each);
  }
  yield isList ? "]" : "}";
}

/** Spells out a piece when the client is ready for it, and lets other requests in between. */
export function streamedJson(value: object): Response {
  const pieces = piecesOf(value);
  const body = new ReadableStream<Uint8Array>({
    async pull(stream) {
      await sleep(0);
      let text = "";
      let next;
      while (text.length < PIECE_BYTES && !(next = pieces.next()).done) text += next.value;
      if (text) stream.enqueue(new TextEncoder().encode(text));
      if (next?.done) stream.close();
    },
  }, { highWaterMark: 0 });
  return new Response(body, { headers: { "content-type": "application/json" } });
}
