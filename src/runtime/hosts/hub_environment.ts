/** The settings that Hugging Face's own clients take from the environment, in Node and Deno. */
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import type { HubEnvironment } from "../../store/download.ts";

type Permissions = { querySync?(descriptor: object): { state: string } };

const deno = (globalThis as { Deno?: { permissions?: Permissions } }).Deno;

/** Deno would stop to ask for a permission that it lacks, and none of these settings is worth that. */
function mayUse(descriptor: object): boolean {
  return (deno?.permissions?.querySync?.(descriptor).state ?? "granted") === "granted";
}

function variable(name: string): string | undefined {
  return mayUse({ name: "env", variable: name }) && process.env[name]?.trim() || undefined;
}

const isOn = (name: string): boolean => /^(1|on|yes|true)$/i.test(variable(name) ?? "");

function tokenPath(): string | undefined {
  const home = variable("HOME") ?? variable("USERPROFILE") ??
    (mayUse({ name: "sys", kind: "homedir" }) ? homedir() : undefined);
  const folder = variable("HF_HOME") ?? join(variable("XDG_CACHE_HOME") ?? join("~", ".cache"), "huggingface");
  const path = variable("HF_TOKEN_PATH") ?? join(folder, "token");
  return /^~[/\\]/.test(path) ? home && join(home, path.slice(2)) : path;
}

function savedToken(): string | undefined {
  try {
    const path = tokenPath();
    return path && mayUse({ name: "read", path }) && readFileSync(path, "utf8").trim() || undefined;
  } catch {
    return undefined;
  }
}

function proxyAdvice(): string | undefined {
  const isIgnored = !deno && (variable("HTTPS_PROXY") ?? variable("https_proxy")) && !variable("NODE_USE_ENV_PROXY");
  if (!isIgnored) return undefined;
  return "Node follows HTTPS_PROXY only with NODE_USE_ENV_PROXY=1, from 22.21 on; before that, pass load({ fetch }).";
}

export function hubEnvironment(): HubEnvironment {
  return {
    token: isOn("HF_HUB_DISABLE_IMPLICIT_TOKEN")
      ? undefined
      : variable("HF_TOKEN") ?? variable("HUGGING_FACE_HUB_TOKEN") ?? savedToken(),
    mirror: variable("HF_ENDPOINT"),
    offline: isOn("HF_HUB_OFFLINE") || isOn("TRANSFORMERS_OFFLINE"),
    proxyAdvice: proxyAdvice(),
  };
}
