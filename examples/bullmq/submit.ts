/** Queues the jobs of a list whose files are missing, and writes each picture as it arrives. */
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { Queue, QueueEvents } from "bullmq";
import { type Job, readJobs } from "pixloom/jobs";
import { connect, QUEUE } from "./queue.ts";

function fail(message: string, code: number): never {
  console.error(message);
  process.exit(code);
}

const [fileName, folder] = process.argv.slice(2);
if (!fileName || !folder) fail("Usage: submit.ts LIST FOLDER", 2);
const listed = await readFile(fileName).then((list) => readJobs(list, { fileName })).catch(({ message }) =>
  fail(message, 1)
);

const connection = connect();
const queue = new Queue<Job, string>(QUEUE, { connection });
const events = new QueueEvents(QUEUE, { connection });
await events.waitUntilReady();

// Redis holds one job for each id, so a second submission adds no work.
const idOf = ({ name, options }: Job): string =>
  createHash("sha256").update(JSON.stringify([resolve(folder, name), options])).digest("hex");
const missing = listed.filter(({ name }) => !existsSync(join(folder, name)));
const queued = await queue.addBulk(
  missing.map((data) => ({ name: "generate", data, opts: { jobId: idOf(data), attempts: 3 } })),
);

for (const job of queued) {
  const path = join(folder, job.data.name);
  const png = await job.waitUntilFinished(events).catch(({ message }) => {
    console.error(`${job.data.place}: ${message}`);
    process.exitCode = 1;
  });
  if (png) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(`${path}.partial`, Buffer.from(png, "base64"));
    await rename(`${path}.partial`, path);
    console.log(path);
  }
  await job.remove();
}
await Promise.all([queue.close(), events.close()]);
await connection.quit();
