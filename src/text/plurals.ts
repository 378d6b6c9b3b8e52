import imported from "pluralize";

type Plurals = Record<"singular" | "plural", (word: string) => string> & { isPlural(word: string): boolean };

/** In a worker that Vite built, the library finds no `require`, and puts itself on its exports under its own name. */
export const pluralize: Plurals = (imported as { pluralize?: Plurals }).pluralize ?? imported;
