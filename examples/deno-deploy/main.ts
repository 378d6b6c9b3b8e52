import { tokenizer } from "pixloom";
import { createHandler } from "pixloom/serve";

const icons = tokenizer().generator("bitdance", { size: 128 });

Deno.serve(createHandler(icons, { token: Deno.env.get("PIXLOOM_TOKEN"), cors: true }));
