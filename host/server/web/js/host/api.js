// Requests to the host.

import { credential, end } from "./session.js";

export class HostError extends Error {
  /**
   * @param {Api.Problem} problem
   * @param {Api.Envelope} [result] What came of a settings change the first time it was sent.
   */
  constructor({ code, message, ticket }, result) {
    super(message);
    this.code = code;
    this.ticket = ticket;
    this.result = result;
  }
}

const away = () =>
  new HostError({
    code: "away",
    message: "Jarvis can’t be reached. Check that you are on your home network.",
  });

/** @param {unknown} error */
export const isAway = (error) => error instanceof HostError && error.code === "away";

/**
 * A tag that keeps each value to its own part of a path or query.
 * @param {TemplateStringsArray} parts
 * @param {...string} values
 */
export const path = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

/** @typedef {{ body?: object, signal?: AbortSignal, accept?: string, token?: string }} Options */

/**
 * @param {string} method
 * @param {string} route
 * @param {Options} [options] `token` stands in for this phone's; "" sends none.
 */
export async function request(method, route, { body, signal, accept, token } = {}) {
  const headers = new Headers({ Accept: accept ?? "application/json" });
  if (token !== "") headers.set("Authorization", `Bearer ${token ?? credential().token}`);
  if (body) headers.set("Content-Type", body instanceof Blob ? body.type : "application/json");
  const payload = body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(`/api/v1${route}`, { method, headers, body: payload, signal }).catch(
    () => {
      throw away();
    },
  );
  if (response.ok) return response;

  // A refusal in any other form came from a proxy, in front of a host that is not there.
  const refusal = await response.json().catch(() => null);
  if (!refusal?.error?.code) throw away();
  if (response.status === 401 && token === undefined) await end();
  throw new HostError(refusal.error, refusal.result);
}

/**
 * @template [T=unknown]
 * @param {string} method
 * @param {string} route
 * @param {object} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<T>}
 */
export async function send(method, route, body, signal) {
  const response = await request(method, route, { body, signal });
  return response.json().catch(() => {
    throw away();
  });
}

/** @type {<T>(route: string) => Promise<T>} */
export const get = (route) => send("GET", route);

/**
 * Server-sent events, read by hand because `EventSource` can't send a credential.
 * @param {Response} response
 * @param {() => void} [onTraffic] Called for pings too.
 * @returns {AsyncGenerator<Api.Event>}
 */
export async function* readEvents(response, onTraffic) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  while (reader) {
    const { done, value } = await reader.read().catch(() => {
      throw away();
    });
    if (done) return;
    onTraffic?.();
    const lines = (unfinished + value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      if (line.startsWith("data:")) yield JSON.parse(line.slice("data:".length));
    }
  }
}
