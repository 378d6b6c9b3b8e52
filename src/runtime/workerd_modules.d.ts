export const MODULES: Record<"jpeg" | "png" | "webp" | "runtime", WebAssembly.Module>;
