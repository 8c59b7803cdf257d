// Requests to the host.

import { newId, seal, unseal } from "./crypto.js";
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

/**
 * @typedef {object} Options
 * @property {object} [body]
 * @property {AbortSignal} [signal]
 * @property {string} [accept]
 * @property {string} [token] Stands in for this phone's. "" sends none.
 * @property {string} [key] The host does a request with this key only once.
 */

/**
 * One try. Most callers want `send`.
 * @param {string} method
 * @param {string} route
 * @param {Options} [options]
 */
export async function request(method, route, { body, signal, accept, token, key } = {}) {
  const headers = new Headers({ Accept: accept ?? "application/json" });
  if (token !== "") headers.set("Authorization", `Bearer ${token ?? credential().token}`);
  if (key) headers.set("Idempotency-Key", key);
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

const PAUSES_MS = [300, 1200];
const PATIENCE_MS = 15_000;
const RETAP_WITHIN_MS = 60_000;

/**
 * The last change that got no answer. It may have been done, so asking again must not do it twice.
 * @type {{ request: string, key: string, at: number } | undefined}
 */
let unanswered;

/**
 * Tries again when a request or its answer is lost. The host does it once however often it comes.
 * @template [T=unknown]
 * @param {string} method
 * @param {string} route
 * @param {object} [body]
 * @param {Options & { patience?: number }} [options] `patience` is for each try, in milliseconds.
 * @returns {Promise<T>}
 */
export async function send(method, route, body, { patience = PATIENCE_MS, ...options } = {}) {
  const asked = JSON.stringify([method, route, body instanceof Blob ? body.size : body]);
  const isRetap = unanswered?.request === asked && Date.now() - unanswered.at < RETAP_WITHIN_MS;
  const key = method === "GET" ? "" : options.key || (isRetap && unanswered?.key) || newId();
  if (key) unanswered = undefined;
  for (const pause of [0, ...PAUSES_MS]) {
    if (pause) await new Promise((resolve) => setTimeout(resolve, pause));
    try {
      const signal = AbortSignal.timeout(patience);
      const response = await request(method, route, { ...options, body, key, signal });
      return await response.json().catch(() => Promise.reject(away()));
    } catch (error) {
      if (!isAway(error)) throw error;
    }
  }
  if (key) unanswered = { request: asked, key, at: Date.now() };
  throw away();
}

/** @type {<T>(route: string, patience?: number) => Promise<T>} */
export const get = (route, patience) => send("GET", route, undefined, { patience });

/**
 * For a request that holds a secret, which no proxy in between may read.
 * @param {object} contents
 */
export const sealed = (contents) => seal(credential(), "request", 0, contents);

/**
 * The same, where the answer is a secret too.
 * @template T
 * @param {string} route
 * @param {object} contents
 * @returns {Promise<T>}
 */
export async function sendSealed(route, contents) {
  const envelope = await sealed(contents);
  return unseal(credential(), "answer", await send("POST", route, envelope), envelope.id);
}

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
