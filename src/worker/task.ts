/** Parts a call's options into the data that is sent, and the signal and callbacks that stay on the page. */
import * as z from "zod/mini";
import { againstPage } from "../runtime/hosts/page.ts";
import { taskFields, validate } from "../validation.ts";
import type { Callbacks } from "./link.ts";

export interface PartedOptions {
  readonly options: unknown;
  readonly signal?: AbortSignal | undefined;
  readonly callbacks: Callbacks;
}

const ADDRESSES = ["image", "mask", "zoo", "wasmFolder"];
const task = z.object(taskFields);

function withAddresses(name: string, value: unknown): unknown {
  if (name !== "layers" || !Array.isArray(value)) return ADDRESSES.includes(name) ? againstPage(value) : value;
  return value.map((layer) => layer?.image === undefined ? layer : { ...layer, image: againstPage(layer.image) });
}

export function parted(given: unknown, method: string, names: readonly string[] = ["onProgress"]): PartedOptions {
  if (typeof given !== "object" || given === null || Array.isArray(given)) return { options: given, callbacks: {} };
  const { signal } = validate(task, given, `${method}()`);
  const entries = Object.entries(given).filter(([name, value]) => name !== "signal" && value !== undefined);
  const data = entries.filter(([name]) => !names.includes(name))
    .map(([name, value]) => [name, withAddresses(name, value)]);
  const callbacks = Object.fromEntries(entries.filter(([name]) => names.includes(name)));
  return { options: Object.fromEntries(data), signal, callbacks };
}
