/** All that a sticker needs, and that a plain prompt never loads. */
export { readAnchors } from "./anchors.ts";
export { Compositor } from "./compositor.ts";
export { wishesOf } from "./given_layers.ts";
export { PartReader } from "./parts.ts";
export { planOf } from "./plan.ts";
export { planFor } from "./reading.ts";
export { planToKeepSymbol } from "./symbols.ts";
