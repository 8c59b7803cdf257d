// The host's event stream, kept open for as long as the app is.

import { readEvents, request } from "./api.js";
import { end } from "./session.js";

/** @typedef {{ [Event in Api.Event as Event["event"]]: Event }} HostEvents */
/** @typedef {HostEvents & Record<OwnEvent, object>} Events */
/** @typedef {"away" | "outbox" | "standing" | "home-known"} OwnEvent */

const RETRY_MS = [500, 1000, 2000, 4000];
const CONNECTS_WITHIN_MS = 10_000;
// The host pings every 15 seconds. A phone that has left the network just hears nothing.
const SILENT_FOR_MS = 40_000;

const bus = new EventTarget();

/**
 * @template {keyof Events} Kind
 * @param {Kind} kind
 * @param {(event: Events[Kind]) => unknown} listener
 * @param {AbortSignal} [signal]
 */
export function on(kind, listener, signal) {
  bus.addEventListener(kind, (event) => listener(/** @type {CustomEvent} */ (event).detail), {
    signal,
  });
}

/**
 * @param {keyof Events} kind
 * @param {object} [detail]
 */
export function emit(kind, detail = {}) {
  bus.dispatchEvent(new CustomEvent(kind, { detail }));
}

export async function stayConnected() {
  on("revoked", end);
  let failures = 0;
  on("hello", () => (failures = 0));
  for (;;) {
    await listen().catch(() => failures++);
    // A stream that ends once is no news: phones close them whenever they sleep.
    if (failures > 1) emit("away");
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS[failures] ?? RETRY_MS.at(-1)));
  }
}

async function listen() {
  const stream = new AbortController();
  const stop = () => stream.abort();
  let watchdog = setTimeout(stop, CONNECTS_WITHIN_MS);
  const onTraffic = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(stop, SILENT_FOR_MS);
  };
  const { signal } = stream;
  document.addEventListener("visibilitychange", () => document.hidden || stop(), { signal });
  try {
    const response = await request("GET", "/events", { signal, accept: "text/event-stream" });
    for await (const event of readEvents(response, onTraffic)) emit(event.event, event);
  } finally {
    clearTimeout(watchdog);
    stop();
  }
}
