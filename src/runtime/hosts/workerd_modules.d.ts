export const MODULES: Record<"runtime", WebAssembly.Module>;
