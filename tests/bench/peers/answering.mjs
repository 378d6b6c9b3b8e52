// A side's end of the pipe: one JSON line in gives one line out.
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline";

export async function answerRequests(version, works) {
  console.log(JSON.stringify({ version }));
  for await (const line of createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    const start = performance.now();
    const result = await works[request.work](request);
    const milliseconds = performance.now() - start;
    console.log(JSON.stringify({ milliseconds, peakKilobytes: peakKilobytes(), result }));
  }
}

/** On Linux, `maxRSS` starts at the size of the parent process. */
function peakKilobytes() {
  const status = "/proc/self/status";
  return existsSync(status)
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"))[1])
    : process.resourceUsage().maxRSS;
}
