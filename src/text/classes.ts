/** Reads a prompt as one class of a class-conditional model: by its index, or by any of its names. */
import { distance } from "fastest-levenshtein";
import * as z from "zod/mini";
import { alternatives, PixloomError, quote } from "../errors.ts";
import { validate } from "../validation.ts";
import type { PromptReader } from "./prompt_encoder.ts";

const classesFile = z.object({ classes: z.array(z.array(z.string())).check(z.minLength(1)) });
const plain = (name: string): string => name.toLowerCase().replace(/['’]/g, "").replace(/[\s_-]+/g, " ").trim();

export function classReader(json: unknown): PromptReader {
  const { classes } = validate(classesFile, json, "The model's list of classes is damaged", "invalid-model");
  const named = new Map<string, number[]>();
  classes.forEach((names, index) => {
    for (const name of new Set([String(index), ...names.map(plain)])) {
      named.set(name, [...named.get(name) ?? [], index]);
    }
  });
  const labels = classes.map((names, index) =>
    names.find((name) => named.get(plain(name))!.length === 1) ?? `${index}`
  );

  function refusal(prompt: string): string {
    const typed = plain(prompt);
    const sharing = named.get(plain(prompt));
    if (sharing) {
      const each = sharing.map((index) => `${index} (${classes[index]!.join(", ")})`);
      return `${quote(prompt)} names several classes. Give one's index: ${each.join(" or ")}.`;
    }
    const gap = (name: string): number => ` ${name} `.includes(` ${typed} `) ? 0.5 : distance(name, typed);
    const near = [...named.keys()].filter((name) => !/^\d+$/.test(name) && gap(name) <= Math.min(2, typed.length / 3))
      .sort((a, b) => gap(a) - gap(b)).slice(0, 5);
    const hint = near.length > 0 ? ` Did you mean ${alternatives(near)}?` : "";
    return `The model has no class ${quote(prompt)}. Give a class's name, or its index from 0 to ${
      classes.length - 1
    }.${hint}`;
  }

  return {
    words: Object.freeze(labels),
    read(prompt) {
      const found = named.get(plain(prompt));
      if (found?.length !== 1) throw new PixloomError("unknown-prompt", refusal(prompt));
      return { words: [labels[found[0]!]!], unknownWords: [] };
    },
    // Id 0 is the null class.
    ids: (words) => words.map((word) => named.get(plain(word))![0]! + 1),
  };
}
