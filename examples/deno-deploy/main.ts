import { tokenizer } from "pixloom";
import { createHandler } from "pixloom/serve";

Deno.serve(createHandler(tokenizer().generator(), { token: Deno.env.get("PIXLOOM_TOKEN"), cors: true }));
