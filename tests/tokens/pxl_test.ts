import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { Latents, readPxl, Tokens } from "../../mod.ts";
import { packBits, unpackBits } from "../../src/tokens/bits.ts";
import { readContainer, writeContainer } from "../../src/tokens/pxl.ts";
import { fixture, isError, SEEDED } from "../support/index.ts";

const origin = {
  width: 8,
  height: 8,
  opaque: true,
  tokenizer: "t",
  tokenizerOptions: { a: 1 },
  model: "m",
  fingerprint: "f",
};
const header = { ...origin, quantizer: "q", quantizerOptions: {}, codebookId: "c", bits: 12, shape: [2, 2] };
const latentsOf = (values: ArrayLike<number>) =>
  new Latents({ ...origin, shape: [values.length], data: Float32Array.from(values) });
const tokens = new Tokens({ ...header, ids: Uint32Array.of(0xabc, 0x123, 0, 4095) });
const file = tokens.pxl();

Deno.test("ids are packed lowest bit first", () => {
  assert.deepEqual([...packBits(Uint32Array.of(0xabc, 0x123, 0xf), 12)], [0xbc, 0x3a, 0x12, 0x0f, 0x00]);
});

Deno.test("ids of 1 to 256 bits are packed as one long number would be, and survive", () => {
  const ofWidth = (bits: number) => fc.tuple(fc.constant(bits), fc.array(fc.bigInt(0n, 2n ** BigInt(bits) - 1n)));
  const digits = (number: bigint, count: number, bits: number) =>
    Array.from(
      { length: Math.ceil(count / bits) },
      (_, place) => Number(BigInt.asUintN(bits, number >> BigInt(place * bits))),
    );
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 256 }).chain(ofWidth), ([bits, numbers]) => {
      const ids = Uint32Array.from(numbers.flatMap((number) => digits(number, bits, 32)));
      const packed = packBits(ids, bits);
      assert.deepEqual(
        [...packed],
        digits(numbers.reduceRight((all, id) => all << BigInt(bits) | id, 0n), numbers.length * bits, 8),
      );
      assert.deepEqual(unpackBits(packed, bits, numbers.length), ids);
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

Deno.test("latents come back exactly, from the smallest storage that holds them", () => {
  const storageOf = (values: number[]) => readContainer(latentsOf(values).pxl()).header.storage;
  assert.deepEqual([[0.3, -2], [0, 0, 7], [1, 51 / 255]].map(storageOf), ["float32", "sparse", "bytes"]);
  const float = fc.float({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const lists = [float, fc.oneof(float, fc.constant(0)), fc.nat(255).map((byte) => byte / 255)];
  fc.assert(
    fc.property(fc.oneof(...lists.map((value) => fc.array(value, { minLength: 1, maxLength: 40 }))), (values) => {
      assert.deepEqual(readPxl(Buffer.from(latentsOf(values).pxl())), latentsOf(values));
    }),
    { ...SEEDED, numRuns: 300 },
  );
  assert.throws(() => Tokens.fromPxl(latentsOf([1]).pxl()), isError("invalid-tokens", /continuous latents/));
  assert.throws(() => latentsOf([NaN]), isError("invalid-tokens", /NaN/));
});

Deno.test("a forged file with a right checksum is read in full or refused, and nothing else", () => {
  const originals = [tokens, ...[[0.3, -2], [0, 0, 7], [1, 0]].map(latentsOf)].map((each) => readContainer(each.pxl()));
  const value = fc.oneof(
    fc.jsonValue(),
    fc.nat(40),
    fc.array(fc.oneof(fc.nat(4), fc.nat()), { maxLength: 9 }),
    fc.constantFrom("ids", "sparse", "bytes", "float32"),
  );
  const field = fc.constantFrom(...Object.keys(header), "storage", "shape", "__proto__");
  const outcomes = { read: 0, refused: 0 };
  fc.assert(
    fc.property(
      fc.constantFrom(...originals),
      fc.array(fc.tuple(field, value), { maxLength: 2 }),
      fc.option(fc.uint8Array()),
      (original, changes, payload) => {
        const forged = writeContainer({
          header: { ...original.header, ...Object.fromEntries(changes) },
          payload: payload ?? original.payload,
        });
        let read;
        try {
          read = readPxl(forged);
        } catch (error) {
          outcomes.refused++;
          return isError("invalid-tokens")(error);
        }
        outcomes.read++;
        assert.equal(JSON.stringify(readPxl(read.pxl())), JSON.stringify(read));
      },
    ),
    { ...SEEDED, numRuns: 3000 },
  );
  assert.ok(outcomes.read > 50 && outcomes.refused > 50);
});

Deno.test(".npy files equal NumPy's, byte for byte", () => {
  const { ids, flat } = fixture("oracles.json").npy;
  assert.deepEqual([...new Tokens({ ...header, ids: Uint32Array.of(1, 2, 3, 4095) }).npy()], ids);
  assert.deepEqual([...latentsOf([0.5, -2]).npy()], flat);
  assert.match(
    new TextDecoder().decode(new Tokens({ ...header, bits: 65, ids: new Uint32Array(12) }).npy()),
    /\(2, 2, 3\)/,
  );
});

Deno.test("a file gives back its tokens", () => {
  assert.deepEqual(Tokens.fromPxl(file), tokens);
  assert.deepEqual(Tokens.fromPxl(file.buffer), tokens);
  assert.deepEqual(Tokens.fromPxl(Uint8Array.of(9, ...file).subarray(1)), tokens);
});

Deno.test("every truncation and every flipped bit is refused", () => {
  for (let length = 1; length < file.length; length++) {
    assert.throws(() => Tokens.fromPxl(file.slice(0, length)), isError("invalid-tokens", /truncated/));
  }
  for (let bit = 0; bit < 8 * file.length; bit++) {
    assert.throws(() => Tokens.fromPxl(file.with(bit >> 3, file[bit >> 3] ^ 1 << bit % 8)), isError("invalid-tokens"));
  }
  assert.throws(() => Tokens.fromPxl(Uint8Array.of(...file, 0)), isError("invalid-tokens", /damaged/));
});

Deno.test("random splices are refused", () => {
  fc.assert(
    fc.property(fc.nat(file.length), fc.nat(20), fc.uint8Array({ minLength: 1 }), (start, removed, inserted) => {
      const spliced = Uint8Array.from([...file].toSpliced(start, removed, ...inserted));
      fc.pre(spliced.join() !== file.join());
      assert.throws(() => Tokens.fromPxl(spliced), isError("invalid-tokens"));
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});

Deno.test("other files and newer versions are named", () => {
  assert.throws(() => Tokens.fromPxl(new Uint8Array()), isError("invalid-tokens", /empty/));
  assert.throws(() => Tokens.fromPxl(new TextEncoder().encode("hello")), isError("invalid-tokens", /not a \.pxl file/));
  assert.throws(() => Tokens.fromPxl(file.with(4, 2)), isError("invalid-tokens", /version 2.*Upgrade/));
});
