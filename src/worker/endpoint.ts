/** One end of the line between two threads. */
import { PixloomError } from "../errors.ts";
import { describeValue } from "../validation.ts";

interface WebEndpoint {
  postMessage(message: unknown): void;
  addEventListener(type: string, listener: (event: Event) => void): void;
  start?(): void;
}

interface NodeEndpoint {
  postMessage(message: unknown): void;
  on(type: string, listener: (value: unknown) => void): unknown;
}

/** A `Worker`, of the web or of Node, or a `MessagePort`. */
export type Endpoint = WebEndpoint | NodeEndpoint;

export interface Listeners<Message> {
  onMessage(message: Message): void;
  /** The other side has failed or ended. */
  onFailure?(reason: string): void;
}

function isEndpoint(value: Partial<WebEndpoint & NodeEndpoint> | undefined): boolean {
  return typeof value?.postMessage === "function" && typeof (value.addEventListener ?? value.on) === "function";
}

export function checkEndpoint(endpoint: Endpoint, context: string): void {
  if (isEndpoint(endpoint)) return;
  const message = `${context} needs a Worker or a MessagePort, but got ${describeValue(endpoint)}.`;
  throw new PixloomError("invalid-option", message);
}

/** Messages go under one key, so that an app can send its own over the same line. */
export function send(endpoint: Endpoint, message: object): void {
  endpoint.postMessage({ pixloom: message });
}

export function listen<Message>(endpoint: Endpoint, { onMessage, onFailure }: Listeners<Message>): void {
  const receive = (data: unknown): void => {
    const { pixloom: message }: { pixloom?: Message } = Object(data);
    if (message) onMessage(message);
  };
  // A browser gives no message for a script that it could not fetch or parse.
  const fail = (error: unknown): void => onFailure?.(Object(error).message || "its script could not be loaded");
  if ("addEventListener" in endpoint) {
    endpoint.addEventListener("message", (event) => receive((event as MessageEvent).data));
    if (onFailure) {
      endpoint.addEventListener("error", (event) => {
        // Deno would otherwise end the whole process.
        event.preventDefault();
        fail(event);
      });
      endpoint.addEventListener("close", () => onFailure("its port was closed"));
    }
    endpoint.start?.();
  } else {
    endpoint.on("message", receive);
    endpoint.on("error", fail);
    endpoint.on("exit", () => onFailure?.("it has ended"));
  }
}
