// Drives the playground's static build, served from a subfolder. Set PIXLOOM_SCREENSHOTS to a folder to look at it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { serveFolder, sh, tool, WORK } from "./support.mjs";

export const PHONE = { width: 390, height: 720 };
export const LAPTOP = { width: 1280, height: 800 };
export const WIDE = { width: 1536, height: 730 };

export function servePlayground() {
  const source = join(WORK, "source");
  sh(tool("vite"), ["build", "examples/playground"], source);
  return serveFolder(join(source, "examples/playground"));
}

export class Playground {
  faults = [];
  #logged = [];

  constructor(page, server) {
    this.page = page;
    this.address = `${server.url}/dist/`;
    page.on("pageerror", (error) => this.faults.push(error.message));
    page.on("console", (message) => this.#logged.push(message.text()));
    page.setDefaultTimeout(120_000);
  }

  visit = (link = "") => this.page.goto(`${this.address}#${link}`);
  status = (text) => this.page.getByRole("status").filter({ hasText: text });
  button = (name) => this.page.getByRole("button", { name, exact: true });
  control = (id) => this.page.locator(`#${id}`);
  tab = (name) => this.page.getByRole("navigation").getByRole("link", { name, exact: true }).click();
  /** A button under one of the latest pictures. */
  under = (name, index = 0) => this.page.locator(".latest button", { hasText: name }).nth(index);
  titles = (where = ".latest") => this.page.locator(`${where} .caption strong`).allTextContents();
  pixels = () => this.page.locator(".latest canvas").evaluateAll((all) => all.map((each) => each.toDataURL()));

  said = async (text) => {
    await this.status(text).waitFor().catch(async (cause) => {
      throw new Error(`It says ${await this.page.getByRole("status").allTextContents()}\n${this.#logged.join("\n")}`, {
        cause,
      });
    });
  };

  /** Every message shown beside a progress bar while `work` runs. Some pass too quickly to be waited for. */
  async progressDuring(work) {
    const shown = await this.page.evaluateHandle(() => {
      const texts = [];
      new MutationObserver(() => {
        const bar = [...document.querySelectorAll("progress")].find((each) => each.checkVisibility());
        if (bar) texts.push(bar.parentElement.querySelector("[role=status]").textContent);
      }).observe(document.body, { subtree: true, childList: true });
      return texts;
    });
    await work();
    return await shown.jsonValue();
  }

  async draw(prompt, seed) {
    await this.control("seed").fill(`${seed}`);
    await this.control("prompt").fill(prompt);
    await this.control("go").click();
    await this.said(`from seed ${seed}.`);
  }

  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), button.click()]);
    return [download.suggestedFilename(), readFileSync(await download.path())];
  }

  async save(opener, size = "") {
    await opener.click();
    await this.control("save-size").fill(`${size}`);
    return await this.download(this.page.getByRole("dialog").getByRole("button", { name: "Save" }));
  }

  async assertInView(locator) {
    const { y, height } = await locator.boundingBox();
    assert.ok(y >= 0 && y + height <= this.page.viewportSize().height + 1, `it is at ${y}`);
  }

  /** At each size, nothing is too wide, and a click on any control would reach it. */
  async assertUsable(name) {
    const { page } = this;
    const before = page.viewportSize();
    for (const viewport of [LAPTOP, WIDE, PHONE]) {
      await page.setViewportSize(viewport);
      const covered = await page.evaluate(() =>
        [...(document.querySelector("dialog[open]") ?? document).querySelectorAll("a, button, input, select, summary")]
          .filter((control) => control.checkVisibility() && control.id !== "divider")
          .filter((control) =>
            ["start", "end"].some((block) => {
              control.scrollIntoView({ block });
              const { x, y, width, height } = control.getClientRects()[0];
              return !control.contains(document.elementFromPoint(x + width / 2, y + height / 2));
            })
          ).map(({ outerHTML }) => outerHTML)
      );
      assert.deepEqual(covered, []);
      assert.equal(await page.evaluate(() => (scrollTo(0, 0), document.documentElement.scrollWidth)), viewport.width);
      const folder = process.env.PIXLOOM_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${name}-${viewport.width}.png`), fullPage: true });
    }
    await page.setViewportSize(before);
  }
}
