import process from "node:process";
import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM ?? "/usr/bin/chromium";

/** Without a real GPU, SwiftShader gives right answers slowly. */
export function launch({ webgpu = false } = {}) {
  const args = webgpu ? ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"] : ["--disable-gpu"];
  return chromium.launch({ executablePath, args });
}

export function launchWithExtension(folder) {
  const args = ["--disable-gpu", `--load-extension=${folder}`];
  return chromium.launchPersistentContext("", { executablePath, args, ignoreDefaultArgs: ["--disable-extensions"] });
}
