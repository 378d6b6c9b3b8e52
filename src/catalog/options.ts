/** Describes options as plain data, from which checks, flags, forms and the manual's tables derive. */
import * as z from "zod/mini";
import { refuseOption } from "../errors.ts";
import { numberBetween, trueOrFalse, validate, wholeNumber } from "../validation.ts";

/** `integers` is one or a list, `interval` two shares from 0 to 1, and `model` a reference as for `.model()`. */
export type OptionType =
  | { readonly type: "number" | "integer" | "integers"; readonly min: number; readonly max: number }
  | { readonly type: "choice"; readonly choices: readonly (string | number)[] }
  | { readonly type: "boolean" | "interval" | "model" };

export type OptionSpec = OptionType & {
  readonly help: string;
  /** It has an effect only beside this value of another option, which it therefore implies. */
  readonly needs?: readonly [option: string, value: string];
  /** The option for which this is another name. Methods and stored files see only that one. */
  readonly aliasOf?: string;
  /** Of an alias that has another unit. */
  readonly convert?: (value: number) => number;
};

/** A field of the options' interface that has no spec is a compile error. */
export type OptionSpecs<Options> = { readonly [Name in keyof Options]-?: OptionSpec };

export type OptionValues = Readonly<Record<string, unknown>>;
export type NoOptions = Record<string, never>;

export const number = (min: number, max: number, help: string): OptionSpec => ({ type: "number", min, max, help });
export const integer = (min: number, max: number, help: string): OptionSpec => ({ type: "integer", min, max, help });
export const choice = (choices: readonly (string | number)[], help: string): OptionSpec => ({
  type: "choice",
  choices,
  help,
});
export const boolean = (help: string): OptionSpec => ({ type: "boolean", help });

export function alias(aliasOf: string, spec: OptionSpec): OptionSpec {
  return { ...spec, aliasOf, help: `another name for ${aliasOf}` };
}

export function listChoices(choices: readonly (string | number)[]): string {
  return choices.map((each) => JSON.stringify(each)).join(", ").replace(/, ([^,]*)$/, " or $1");
}

export function schemaOf(spec: OptionType): z.ZodMiniType {
  switch (spec.type) {
    case "number":
      return numberBetween(spec.min, spec.max);
    case "integer":
      return wholeNumber(spec.min, spec.max);
    case "integers": {
      const one = wholeNumber(spec.min, spec.max);
      const error = `must be a whole number from ${spec.min} to ${spec.max}, or a list of them`;
      return z.union([one, z.array(one).check(z.minLength(1))], { error });
    }
    case "choice":
      return z.literal(spec.choices, { error: `must be ${listChoices(spec.choices)}` });
    case "boolean":
      return trueOrFalse;
    case "interval":
      return z.tuple([numberBetween(0, 1), numberBetween(0, 1)], { error: "must be two numbers from 0 to 1" })
        .check(z.refine(([from, to]) => from <= to, { error: "must not end before it starts" }));
    case "model":
      return z.string({ error: "must name a model" }).check(z.minLength(1, { error: "must name a model" }));
  }
}

/** None of them is required. */
export function optionFields<Name extends string>(
  specs: Readonly<Record<Name, OptionType>>,
): Record<Name, z.ZodMiniOptional> {
  const fields = Object.entries<OptionType>(specs).map(([name, spec]) => [name, z.optional(schemaOf(spec))]);
  return Object.fromEntries(fields);
}

export function optionsSchema(specs: OptionSpecs<OptionValues>): z.ZodMiniType<OptionValues> {
  return z.strictObject(optionFields(specs));
}

/** A copy in which each alias has given way to the option that it stands for. */
export function withoutAliases<Options extends object>(
  specs: OptionSpecs<OptionValues>,
  given: Options,
  context: string,
): Options {
  const options = { ...given } as Record<string, unknown>;
  for (const [name, { aliasOf, convert }] of Object.entries(specs)) {
    if (aliasOf === undefined) continue;
    const value = options[name];
    delete options[name];
    if (value === undefined) continue;
    if (options[aliasOf] !== undefined) refuseOption(context, `give "${name}" or "${aliasOf}", not both.`);
    options[aliasOf] = convert ? convert(value as number) : value;
  }
  return options as Options;
}

export interface HasOptions<Options> {
  readonly options?: OptionSpecs<Options>;
  /** They hold where neither the model, the chain nor the call gives a value. */
  readonly defaults?: Options;
  /** Says why these options cannot be given together. */
  readonly conflict?: (options: Options) => string | false;
}

/** A checked copy, without aliases and undefined values, so that it can be laid over defaults. */
export function checkOptions(
  entry: HasOptions<OptionValues> | undefined,
  given: unknown = {},
  context: string,
): OptionValues {
  const specs = entry?.options ?? {};
  const defined = Object.entries(validate(optionsSchema(specs), given, context)).filter(([, value]) =>
    value !== undefined
  );
  const options = withoutAliases(specs, Object.fromEntries(defined), context);
  for (const name of Object.keys(options)) {
    const [other, value] = specs[name]?.needs ?? [];
    if (other === undefined) continue;
    options[other] ??= value;
    if (options[other] !== value) refuseOption(context, `"${name}" is for the ${other} "${value}".`);
  }
  const conflict = entry?.conflict?.(options);
  return conflict ? refuseOption(context, `${conflict}.`) : options;
}

/** Lays each of `layers` over those before it, and all over the entry's defaults. Keeps the entry's own options alone. */
export function mergeOptions(
  entry: HasOptions<OptionValues>,
  ...layers: readonly (object | undefined)[]
): OptionValues {
  const given = [entry.defaults, ...layers].flatMap((layer) => Object.entries(layer ?? {}));
  return Object.fromEntries(
    given.filter(([name, value]) => value !== undefined && Object.hasOwn(entry.options ?? {}, name)),
  );
}
