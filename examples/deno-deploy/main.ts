import { tokenizer } from "pixloom";
import { createHandler } from "pixloom/serve";

const icons = tokenizer().generator("bitdance", { size: 128 });
const avatars = tokenizer().model("avatars").generator();

Deno.serve(createHandler(icons, { models: { avatars }, token: Deno.env.get("PIXLOOM_TOKEN"), cors: true }));
