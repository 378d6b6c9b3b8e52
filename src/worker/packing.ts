/** Carries across threads what structured cloning would refuse, or strip of its class. */
import { type ErrorCode, PixloomError } from "../errors.ts";
import { Picture, type Pixels } from "../image/picture.ts";
import { type LatentData, Latents } from "../tokens/latents.ts";
import { type TokenData, Tokens } from "../tokens/tokens.ts";

type Packed =
  | { readonly $class: "URL"; readonly fields: string }
  | { readonly $class: "Picture"; readonly fields: Pixels }
  | { readonly $class: "Tokens"; readonly fields: TokenData }
  | { readonly $class: "Latents"; readonly fields: LatentData }
  | { readonly $class: "PixloomError"; readonly fields: { code: ErrorCode; message: string; cause: unknown } };

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function mapped(value: unknown, change: (value: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(change);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, change(field)]));
}

/** A cause may hold anything, and must not keep its error from being sent. */
function cloneable(cause: unknown): unknown {
  try {
    return structuredClone(pack(cause));
  } catch {
    return String(cause);
  }
}

export function pack(value: unknown): unknown {
  if (value instanceof URL) return { $class: "URL", fields: value.href };
  if (value instanceof Picture) return { $class: "Picture", fields: pack({ ...value }) };
  if (value instanceof Tokens) return { $class: "Tokens", fields: { ...value } };
  if (value instanceof Latents) return { $class: "Latents", fields: { ...value } };
  if (value instanceof PixloomError) {
    const { code, message, cause } = value;
    return { $class: "PixloomError", fields: { code, message, cause: cloneable(cause) } };
  }
  return mapped(value, pack);
}

export function unpack(value: unknown): unknown {
  if (!isPlainObject(value) || !("$class" in value)) return mapped(value, unpack);
  const { $class, fields } = value as Packed;
  switch ($class) {
    case "URL":
      return new URL(fields);
    case "Picture":
      return Object.assign(new Picture(fields), unpack(fields));
    case "Tokens":
      return new Tokens(fields);
    case "Latents":
      return new Latents(fields);
    case "PixloomError":
      return new PixloomError(fields.code, fields.message, fields.cause ? { cause: unpack(fields.cause) } : {});
  }
}
