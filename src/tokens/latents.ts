import * as z from "zod/mini";
import { allFinite, sizeOf, type Tensor } from "../math/tensor.ts";
import { isA } from "../typed_arrays.ts";
import { oneOf, validate } from "../validation.ts";
import { writeNpy } from "./npy.ts";
import { Encoded, type Origin, originFields, shapeField } from "./origin.ts";
import { DAMAGED, type PxlContent, refuse, writeContainer } from "./pxl.ts";
import { smallestStorage, STORAGES } from "./storages.ts";

/** Its `data` and `shape`, which is rows, columns and dimensions, are what a quantizer takes. */
export interface LatentData extends Origin, Tensor {}

const latentHeader = z.safeExtend(originFields, { shape: shapeField });

function checked(given: LatentData): LatentData {
  const header = validate(latentHeader, given, "These are not latents", "invalid-tokens");
  const { data } = given;
  if (!isA(data, Float32Array) || data.length !== sizeOf(header.shape)) {
    refuse(`Latents of shape [${header.shape}] need a Float32Array of ${sizeOf(header.shape)} numbers.`);
  }
  if (!allFinite(data)) refuse("The latents hold NaN or infinity.");
  return { ...header, data };
}

export function readLatents({ header, payload }: PxlContent): Latents {
  const schema = z.safeExtend(latentHeader, { storage: oneOf(["float32", "sparse", "bytes"]) });
  const { storage, ...fields } = validate(schema, header, DAMAGED, "invalid-tokens");
  return new Latents({ ...fields, data: STORAGES[storage].read(payload, sizeOf(fields.shape)) });
}

/** A picture as continuous vectors. To edit some: `new Latents({ ...latents, data })`. */
export class Latents extends Encoded implements LatentData {
  declare readonly data: Float32Array;

  constructor(data: LatentData) {
    super();
    Object.assign(this, checked(data));
  }

  get bitsPerPixel(): number {
    return 8 * smallestStorage(this.data).bytes / (this.width * this.height);
  }

  pxl(): Uint8Array<ArrayBuffer> {
    const { data, ...header } = checked(this);
    const { storage } = smallestStorage(data);
    return writeContainer({ header: { ...header, storage }, payload: STORAGES[storage].write(data) });
  }

  npy(): Uint8Array<ArrayBuffer> {
    return writeNpy(this.data, this.shape);
  }
}
