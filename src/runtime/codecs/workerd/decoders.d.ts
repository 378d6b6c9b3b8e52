export const DECODERS: Record<"cmyk" | "jpeg" | "png" | "webp", WebAssembly.Module>;
