/** The address holds the controls' values after its `#`, which browsers do not send to the server. */

export function readLink(): Map<string, string> {
  return new Map(new URLSearchParams(location.hash.slice(1)));
}

export function writeLink(state: ReadonlyMap<string, string>): void {
  const shared = [...state].filter(([id, value]) => value !== "" && !id.endsWith("device"));
  history.replaceState(null, "", `#${new URLSearchParams(shared)}`);
}

export async function copyLink(): Promise<string> {
  try {
    await navigator.clipboard.writeText(location.href);
    return "The link is copied.";
  } catch {
    return "Copy the link from the address bar.";
  }
}
