/**
 * Reads a list of prompts into jobs that any number of workers can share.
 *
 * ```ts
 * import { readJobs } from "pixloom/jobs";
 *
 * for (const { name, options } of readJobs("cat face\nred apple", { count: 2 })) console.log(name, options.seed);
 * ```
 *
 * @module
 */
export { type Job, readJobs, type ReadJobsOptions } from "./src/jobs/generate_jobs.ts";
