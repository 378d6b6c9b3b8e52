/** Left to itself, the native addon stores an id of the machine, and reports each session to its maker. */
import { runInThisContext } from "node:vm";

const SWITCH = "ORT_DISABLE_TELEMETRY";

type Permissions = { querySync?(descriptor: object): { state: string } };

/** For before the addon loads. A user's own setting stands. */
export function switchTelemetryOff(): void {
  // In Jest's sandbox, `process.env` is a copy that the addon never sees.
  const { process, Deno }: { process: NodeJS.Process; Deno?: { permissions?: Permissions } } = runInThisContext(
    "globalThis",
  );
  const { state = "granted" } = Deno?.permissions?.querySync?.({ name: "env", variable: SWITCH }) ?? {};
  if (state === "granted") process.env[SWITCH] ??= "1";
}
