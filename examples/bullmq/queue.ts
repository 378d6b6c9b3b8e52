/** What the submitter and the workers agree on. */
import process from "node:process";
import { Redis } from "ioredis";

export const QUEUE = process.env.QUEUE ?? "pixloom";

export function connect(): Redis {
  const url = process.env.REDIS_URL;
  if (!url) {
    console.error("Set REDIS_URL, such as redis://127.0.0.1:6379.");
    process.exit(2);
  }
  // BullMQ needs commands to wait through an outage.
  return new Redis(url, { maxRetriesPerRequest: null });
}
