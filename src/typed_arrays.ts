/** As `instanceof`, but also for a typed array or a buffer from another realm, such as Jest's sandbox or an iframe. */
export function isA<Type extends { name: string; prototype: unknown }>(
  value: unknown,
  type: Type,
): value is Type["prototype"] {
  return Object.prototype.toString.call(value) === `[object ${type.name}]`;
}

/** ONNX Runtime tells a tensor's type by its constructor, so floats from another realm need a view from this one. */
export function inThisRealm(data: Float32Array): Float32Array {
  if (data.constructor === Float32Array || !isA(data, Float32Array)) return data;
  return new Float32Array(data.buffer, data.byteOffset, data.length);
}

export function joinedBytes(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
