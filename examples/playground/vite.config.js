// An app that has installed the package needs no configuration. This one runs from the checkout's source.
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

export default {
  base: "./",
  resolve: {
    alias: {
      "pixloom/evaluate": `${root}evaluate.ts`,
      "pixloom/worker": `${root}worker.ts`,
      pixloom: `${root}web.ts`,
    },
  },
  worker: { format: "es" },
  server: { fs: { allow: [root] } },
};
