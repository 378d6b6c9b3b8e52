/** As `instanceof`, but also for a typed array or a buffer from another realm, such as Jest's sandbox or an iframe. */
export function isA<Type extends { name: string; prototype: unknown }>(
  value: unknown,
  type: Type,
): value is Type["prototype"] {
  return Object.prototype.toString.call(value) === `[object ${type.name}]`;
}
