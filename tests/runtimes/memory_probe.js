// Loaded ahead of an edge function, to note the WebAssembly memories that it makes.
const memories = [];
WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
  construct: (Memory, input) => memories[memories.push(new Memory(...input)) - 1],
});

export const wasmBytes = () => memories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0);

globalThis.Deno?.addSignalListener("SIGUSR2", () => {
  const { heapTotal, external } = Deno.memoryUsage();
  console.log(`memory ${heapTotal + external} ${wasmBytes()}`);
});
