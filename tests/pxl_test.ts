import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Tokens } from "../mod.ts";
import { packBits, unpackBits } from "../src/tokens/bits.ts";
import { isError, SEEDED } from "./support/index.ts";

const header = {
  width: 8,
  height: 8,
  opaque: true,
  model: "m",
  fingerprint: "f",
  quantizer: "q",
  codebookId: "c",
  bits: 12,
  latentShape: [2, 2, 6],
};
const tokens = new Tokens({ ...header, ids: Uint32Array.of(0xabc, 0x123, 0, 4095) });
const file = tokens.pxl();

Deno.test("ids are packed lowest bit first", () => {
  assert.deepEqual([...packBits(Uint32Array.of(0xabc, 0x123, 0xf), 12)], [0xbc, 0x3a, 0x12, 0x0f, 0x00]);
});

Deno.test("ids of 1 to 32 bits survive packing", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 32 }), fc.uint32Array(), (bits, numbers) => {
      const ids = numbers.map((number) => number % 2 ** bits);
      const packed = packBits(ids, bits);
      assert.equal(packed.length, Math.ceil(ids.length * bits / 8));
      assert.deepEqual(unpackBits(packed, bits, ids.length), ids);
    }),
    { ...SEEDED, numRuns: 500 },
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
