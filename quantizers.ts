/**
 * The quantizers alone, for your own vectors. They load no model and no runtime.
 *
 * ```ts
 * import { fitPq, pq } from "pixloom/quantizers";
 *
 * const vectors = { data: Float32Array.from({ length: 8000 }, Math.random), shape: [1000, 8] };
 * const quantizer = pq(await fitPq(vectors, { blocks: 4, size: 16 }));
 * const ids = await quantizer.quantize(vectors);
 * ```
 *
 * @module
 */
export { binary } from "./src/quantizers/binary.ts";
export { bsq } from "./src/quantizers/bsq.ts";
export type { Rows } from "./src/quantizers/checked.ts";
export { fsq } from "./src/quantizers/fsq.ts";
export { type GroupVq, groupVq, type GroupVqWeights } from "./src/quantizers/group_vq.ts";
export type { GroupVqOptions } from "./src/quantizers/group_vq.ts";
export { fitPq, fitRq, kMeans, type KMeansOptions } from "./src/quantizers/k_means.ts";
export { multiScale, type MultiScaleWeights } from "./src/quantizers/multi_scale.ts";
export { multichannel } from "./src/quantizers/multichannel.ts";
export { pq } from "./src/quantizers/pq.ts";
export type { CheckedQuantizer, Quantizer } from "./src/quantizers/quantizer.ts";
export { rq } from "./src/quantizers/rq.ts";
export type { Search } from "./src/quantizers/search.ts";
export { vq } from "./src/quantizers/vq.ts";
