import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import OpenAI from "openai";
import { cloudflare, command, denoDeploy, supabase, TOKEN } from "./edge_servers.mjs";
import { assertSameIcon, installed, nativePipeline, residentMegabytes } from "./support.mjs";

const expected = {};
for (const size of [32, 128]) {
  expected[size] = (await (await nativePipeline(size)).generate({ prompt: "cat face", seed: 0, count: 4 })).images;
}
const ID = "ada@example.com";
const avatars = await (await installed()).tokenizer().model("avatars").generator().load({ device: "cpu" });
const avatarOf = async (options) => (await avatars.generate({ seed: ID, ...options })).images[0];
const headers = { authorization: `Bearer ${TOKEN}` };

async function bytesOf(response) {
  const body = Buffer.from(await response.arrayBuffer());
  assert.equal(response.status, 200, body.toString());
  return body;
}

/** Gives how many of the requests got a picture. The others must have got 429. */
async function flood({ url, size }, requests) {
  let [sent, served] = [0, 0];
  await Promise.all(Array.from({ length: 32 }, async () => {
    while (sent < requests) {
      const seed = sent++ % 4;
      const response = await fetch(`${url}/image?prompt=cat+face&seed=${seed}`, { headers });
      const body = Buffer.from(await response.arrayBuffer());
      if (response.status === 429) {
        await new Promise((resolve) => setTimeout(resolve, 100));
        continue;
      }
      assert.equal(response.status, 200, body.toString());
      await assertSameIcon(body, expected[size][seed]);
      served++;
    }
  }));
  return served;
}

/** A server may close an idle connection just as it is used again. */
function fetch(url, init) {
  return globalThis.fetch(url, init).catch((error) => {
    if (!["ECONNRESET", "UND_ERR_SOCKET"].includes(error.cause?.code)) throw error;
    return globalThis.fetch(url, init);
  });
}

for (const [name, start] of Object.entries({ command, denoDeploy, supabase, cloudflare })) {
  test(name, async (context) => {
    const server = await start();
    context.after(server.close);

    await context.test("serves overlapping first requests", async () => assert.equal(await flood(server, 4), 4));

    await context.test("runs without the native addon, unless it is the command", async () => {
      const { backend } = await (await fetch(`${server.url}/health`)).json();
      assert.equal(backend === "wasm", start !== command);
    });

    await context.test("answers OpenAI's client", async () => {
      const client = new OpenAI({ baseURL: `${server.url}/v1`, apiKey: TOKEN, maxRetries: 0 });
      const { data } = await client.images.generate({ model: "gpt-image-1", prompt: "cat face", n: 2, seed: 1 });
      // The command's chain names no size, and OpenAI's models get the largest.
      await assertSameIcon(Buffer.from(data[1].b64_json, "base64"), expected[start === command ? 128 : server.size][2]);
      await assert.rejects(client.images.generate({ prompt: "qwzx" }), { status: 400, code: "unknown-prompt" });
      if (start !== supabase) {
        await assert.rejects(client.withOptions({ apiKey: "wrong" }).images.generate({ prompt: "cat" }), {
          status: 401,
        });
      }
    });

    await context.test("goes on after clients leave", async () => {
      const leave = () =>
        fetch(`${server.url}/image?prompt=cat&steps=20`, { headers, signal: AbortSignal.timeout(30) }).catch(() => {});
      await Promise.all([leave(), leave(), leave()]);
      assert.equal(await flood(server, 2), 2);
    });

    if (start === cloudflare) {
      await context.test("writes the formats whose codecs it imports, and names the import for another", async () => {
        const client = new OpenAI({ baseURL: `${server.url}/v1`, apiKey: TOKEN, maxRetries: 0 });
        const draw = (output_format) => client.images.generate({ prompt: "cat face", output_format });
        assert.equal(Buffer.from((await draw("webp")).data[0].b64_json, "base64").toString("latin1", 8, 12), "WEBP");
        await assert.rejects(draw("jpeg"), /pixloom\/codecs\/jpeg/);
      });
    }

    await context.test("draws an id's avatar as the native runtime does, between icons", async () => {
      const get = (query, more) => fetch(`${server.url}/image?${query}`, { headers: { ...headers, ...more } });
      const [plain, icons, framed] = await Promise.all([
        get(`seed=${ID}`),
        flood(server, 2),
        get(`model=avatars&prompt=a+man+with+glasses&seed=${ID}&background=ffd5dc&round`),
      ]);
      assert.equal(icons, 2);
      await assertSameIcon(await bytesOf(plain), await avatarOf());
      await assertSameIcon(
        await bytesOf(framed),
        await avatarOf({ prompt: "a man with glasses", background: "#ffd5dc", round: true }),
      );
      assert.match(plain.headers.get("cache-control"), /max-age=86400/);
      assert.equal((await get(`seed=${ID}`, { "if-none-match": plain.headers.get("etag") })).status, 304);
    });

    if (server.bytes) {
      await context.test("fits 20 MB", () => assert.ok(server.bytes < 20e6, `${server.bytes} bytes`));
    }

    if (start === command || start === cloudflare) {
      await context.test("gives each of 1,000 requests a right picture or 429, in flat memory", async () => {
        // On wasm the process's size follows V8's compiler, so there the isolate's own memory is measured.
        const megabytes = async (collect = true) => {
          const held = await server.memory?.({ collect });
          return held ? (held.javascript + held.wasm) / 1e6 : residentMegabytes(server.pid);
        };
        await flood(server, 300);
        const before = await megabytes();
        assert.ok(await flood(server, 1000) >= 17);
        for (let turn = 0; turn < 3; turn++) {
          await bytesOf(await fetch(`${server.url}/image?seed=${ID}`, { headers }));
          await flood(server, 1);
        }
        const withGarbage = await megabytes(false);
        const after = await megabytes();
        context.diagnostic(
          `${Math.round(before)} MB, then ${Math.round(after)} (${Math.round(withGarbage)} uncollected)`,
        );
        assert.ok(after < before + (start === cloudflare ? 15 : 60));
        // The rest of its 128 MB is room for garbage.
        if (start === cloudflare) assert.ok(after < 85);
      });
    }
  });
}
