/** Installs the peers, and talks to each in a process of its own. */
import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { ROOT } from "../support/index.ts";
import type { Spread, Timer } from "./timing.ts";

export const PEERS = join(ROOT, "tests/bench/peers");
const { PIXLOOM_VENV, XDG_CACHE_HOME } = process.env;
/** The one that `.ci/run` uses, as PyTorch takes 3 GB. */
export const VENV = PIXLOOM_VENV ?? join(XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pixloom-venv");

export function install(command: string, ...args: string[]) {
  const env = { ...process.env, ONNXRUNTIME_NODE_INSTALL: "skip" };
  const { status, error, stderr } = spawnSync(command, args, { cwd: ROOT, env, encoding: "utf8" });
  if (status !== 0) throw new Error(`\`${command} ${args.join(" ")}\` failed: ${error?.message ?? stderr}`);
}

export const PYTHON = join(VENV, "bin/python");

export function installPython() {
  if (!existsSync(join(VENV, "bin/pip"))) install("python3", "-m", "venv", VENV);
  install(join(VENV, "bin/pip"), "install", "--quiet", "-r", "zoo/recipes/requirements.txt");
}

export function installDiffusers() {
  installPython();
  install(join(VENV, "bin/pip"), "install", "--quiet", "-r", join(PEERS, "requirements.txt"));
}

export function installTransformersJs() {
  install("npm", "install", "--no-audit", "--no-fund", "--prefix", PEERS);
}

interface Answer<Result> {
  readonly milliseconds: number;
  readonly peakKilobytes: number;
  readonly result: Result;
}

export interface Peer extends Disposable {
  readonly version: string;
  ask<Result = number[]>(work: string, request: object): Promise<Answer<Result>>;
  /** By the peer's own clock, so the pipe costs it nothing. */
  timer(work: string, request: object): Timer;
}

/** Each side's times and peak memory, by its name. Ours is `pixloom`. */
export interface Contest {
  readonly version: string;
  readonly times: Record<string, Spread>;
  readonly megabytes: Record<string, number>;
}

async function start(settings: object, command: string, ...args: string[]): Promise<Peer> {
  const child = spawn(command, args, { cwd: ROOT, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async () => {
    const { done, value } = await lines.next();
    if (done) throw new Error(`The peer ${args.at(-1)} stopped.`);
    return JSON.parse(value);
  };
  const { version } = await answer();
  const ask = (work: string, request: object) => {
    child.stdin.write(`${JSON.stringify({ work, ...request })}\n`);
    return answer();
  };
  await ask("prepare", settings);
  const timer = (work: string, request: object) => async () => (await ask(work, request)).milliseconds;
  return { version, ask, timer, [Symbol.dispose]: () => void child.stdin.end() };
}

export const startPyTorch = (settings: object) => start(settings, PYTHON, "-m", "tests.bench.peers.pytorch");
export const startDiffusers = (settings: object) => start(settings, PYTHON, "-m", "tests.bench.peers.sdxs_diffusers");
export const startPixloom = (settings: object) =>
  start(settings, process.execPath, "run", "-A", join(PEERS, "pixloom.ts"));
export const startTransformersJs = (settings: object) => start(settings, "node", join(PEERS, "transformers.mjs"));

export const megabytesOf = ({ peakKilobytes }: Answer<unknown>) => Math.round(peakKilobytes * 1024 / 1e6);

/** The peak memory of a new process that answers one request. Ask after the timing, when compiled code is cached. */
export async function freshPeak(started: Promise<Peer>, request: object): Promise<number> {
  using peer = await started;
  return megabytesOf(await peer.ask("generate", request));
}
