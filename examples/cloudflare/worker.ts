import { tokenizer } from "pixloom";
import { createHandler, type Handler } from "pixloom/serve";

interface Environment {
  /** The package's `zoo/models` folder, deployed as static assets. */
  MODELS: { fetch(url: string, init: RequestInit): Promise<Response> };
  PIXLOOM_TOKEN?: string;
}

interface Context {
  waitUntil(work: Promise<unknown>): void;
}

let handler: Handler | undefined;

export default {
  fetch(request: Request, environment: Environment, context: Context): Promise<Response> {
    // A Worker has 128 MB, so it holds the icon model or the avatar model but never both, and pictures are kept smaller.
    handler ??= createHandler(tokenizer().generator("bitdance", { size: 128 }), {
      models: { avatars: tokenizer().model("avatars").generator() },
      swapModels: true,
      load: { zoo: "https://models.invalid/", fetch: (url, init) => environment.MODELS.fetch(url, init) },
      token: environment.PIXLOOM_TOKEN,
      cors: true,
      limits: { uploadBytes: 4 * 2 ** 20, pixels: 1792 * 1024 },
    });
    const response = handler(request);
    // A request whose client leaves must still end its turn, or the queue behind it would wait for ever.
    context.waitUntil(response.then(handler.idle));
    return response;
  },
};
