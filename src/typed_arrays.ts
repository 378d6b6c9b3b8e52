/** As `instanceof`, but also for a typed array or a buffer from another realm, such as Jest's sandbox or an iframe. */
export function isA<Type extends { name: string; prototype: unknown }>(
  value: unknown,
  type: Type,
): value is Type["prototype"] {
  return Object.prototype.toString.call(value) === `[object ${type.name}]`;
}

type View = new (buffer: ArrayBufferLike, offset: number, length: number) => unknown;

/** ONNX Runtime tells a tensor's type by its constructor, so a typed array needs a view from the runtime's own realm. */
export function inRealm<Value>(value: Value, realm: object = globalThis): Value {
  if (!ArrayBuffer.isView(value)) return value;
  const array = value as Value & Float32Array;
  const Own: View = Reflect.get(realm, array[Symbol.toStringTag]);
  return array.constructor === Own ? value : new Own(array.buffer, array.byteOffset, array.length) as Value;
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
