export const DECODERS: Record<"jpeg" | "png" | "webp", WebAssembly.Module>;
