/** A call's signal can also say that others go first, as a `TaskSignal` carries a priority. */

type GiveWay = () => Promise<unknown>;

const WAYS = new WeakMap<AbortSignal, GiveWay>();

/** Long work under `signal` then awaits `giveWay` before each of its parts. */
export function setGivingWay(signal: AbortSignal | undefined, giveWay: GiveWay | undefined): void {
  if (signal && giveWay) WAYS.set(signal, giveWay);
}

export function givingWayOf(signal: AbortSignal | undefined): GiveWay | undefined {
  return signal && WAYS.get(signal);
}
