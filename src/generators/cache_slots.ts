/** The names of a key/value cache in a graph. Loading needs these, and not the cache itself. */

/** Of a transformer's key/value cache. */
export interface CacheShape {
  readonly layers: number;
  readonly heads: number;
  readonly headWidth: number;
}

export function slotsOf({ layers }: CacheShape): string[] {
  return Array.from({ length: layers }, (_, layer) => [`${layer}.key`, `${layer}.value`]).flat();
}

/** The outputs of a transformer step that should stay on the device. */
export function cacheOutputs(shape: CacheShape): string[] {
  return slotsOf(shape).map((slot) => `present.${slot}`);
}
