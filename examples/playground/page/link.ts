/** The address holds what was drawn after its `#`, which browsers do not send to the server. */

export type Link = ReadonlyMap<string, string>;

export function readLink(): Map<string, string> {
  return new Map(new URLSearchParams(location.hash.slice(1)));
}

export function hashOf(link: Link): string {
  return `#${new URLSearchParams([...link])}`;
}

/** Leaves out what has no value. */
export function linkOf(values: Record<string, string | number | undefined>, prefix: string = ""): Link {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return new Map(given.map(([name, value]) => [prefix + name, `${value}`]));
}

export async function copyLink(): Promise<string> {
  try {
    await navigator.clipboard.writeText(location.href);
    return "The link is copied.";
  } catch {
    return "Copy the link from the address bar.";
  }
}
