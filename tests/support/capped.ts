/** Posts files to `/v1/images/edits`, and prints each answer with the peak memory so far, in MB. */
import process from "node:process";
import { tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";

const handler = createHandler(tokenizer().generator());
const answers = [];
for (const path of Deno.args) {
  const body = new FormData();
  body.set("image", new Blob([Deno.readFileSync(path)]));
  body.set("prompt", "a blue heart");
  body.set("size", "32x32");
  const response = await handler(new Request("http://127.0.0.1/v1/images/edits", { method: "POST", body }));
  const { error } = await response.json();
  answers.push({ status: response.status, message: error?.message, peak: process.resourceUsage().maxRSS / 1024 });
}
console.log(JSON.stringify(answers));
await handler.dispose();
