import process from "node:process";
import { chromium } from "playwright-core";

/** Without a real GPU, SwiftShader gives right answers slowly. */
export function launch({ webgpu = false } = {}) {
  const args = webgpu ? ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"] : ["--disable-gpu"];
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
}
