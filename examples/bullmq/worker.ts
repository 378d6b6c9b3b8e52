/** Draws jobs from the queue. Start any number, on any machines, and stop them at any time. */
import { Buffer } from "node:buffer";
import process from "node:process";
import { UnrecoverableError, Worker } from "bullmq";
import { PixloomError, tokenizer } from "pixloom";
import type { Job } from "pixloom/jobs";
import { connect, QUEUE } from "./queue.ts";

/** For how long a silent worker keeps its jobs, before they go to another. */
const LOCK_MILLISECONDS = Number(process.env.LOCK_MILLISECONDS ?? 30_000);

const connection = connect();
const pipeline = await tokenizer().generator("bitdance", { size: 128 }).load();

async function draw({ data }: { data: Job }): Promise<string> {
  try {
    const { images } = await pipeline.generate(data.options);
    return Buffer.from(await images[0].png()).toString("base64");
  } catch (error) {
    const isHopeless = error instanceof PixloomError && ["unknown-prompt", "invalid-option"].includes(error.code);
    throw isHopeless ? new UnrecoverableError(error.message) : error;
  }
}

const worker = new Worker(QUEUE, draw, {
  connection,
  // The pipeline draws calls that overlap as one batch.
  concurrency: 16,
  lockDuration: LOCK_MILLISECONDS,
  stalledInterval: LOCK_MILLISECONDS,
  maxStalledCount: 5,
});
worker.on("active", ({ data }) => console.log(`drawing ${data.name}`));
worker.on("error", ({ message }) => console.error(message));

await worker.waitUntilReady();
console.log("ready");

for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => worker.close().then(() => process.exit()));
