// HTTP and HTTPS. Needs a `network` rule such as `https://api.example.com`.

import { PluginError, fromBytes, host, message, toBytes } from "../host";
import { warn } from "./log";

type Fields = Record<string, string | number | boolean | undefined>;

/** A secret from `settings.sealed` may be the `bearer`, or be in the query, headers or body. */
export interface Options {
  query?: Fields;
  headers?: Record<string, string>;
  bearer?: string;
  json?: unknown;
  form?: Fields;
  body?: string | Uint8Array;
  timeoutMs?: number;
}

const FAILURES: Record<number, [sentence: string, code: string]> = {
  401: ["jarvis-service-refused", "needs-setup"],
  403: ["jarvis-service-refused", "needs-setup"],
  404: ["jarvis-service-not-found", "not-found"],
  410: ["jarvis-service-not-found", "not-found"],
  429: ["jarvis-service-busy", "limit"],
};

export class Response {
  constructor(
    readonly status: number,
    /** By their names in lower case. */
    readonly headers: Record<string, string>,
    readonly body: Uint8Array,
  ) {}

  /** Makes any status outside 200 to 299 an error that the user can understand. */
  ok(): this {
    const { status } = this;
    if (status >= 200 && status < 300) return this;
    const [sentence, code] = FAILURES[status] ?? ["jarvis-service-failed", "failed"];
    throw new PluginError(message(sentence, { status }), code);
  }

  text(): string {
    return fromBytes(this.body);
  }

  /** An error status fails here too, so that an error page is never taken for data. */
  json<T = unknown>(): T {
    const text = this.ok().text();
    try {
      return JSON.parse(text);
    } catch (error) {
      warn(`The answer is not JSON: ${error}`);
      throw new PluginError(message("jarvis-service-unreadable"));
    }
  }
}

/** Waits for the answer, and follows redirects. Any status is a response: see `Response.ok`. */
export function request(method: string, url: string, options: Options = {}): Response {
  const { query, bearer, json, form, timeoutMs } = options;
  const headers: Record<string, string> = bearer ? { authorization: `Bearer ${bearer}` } : {};
  let body = options.body ?? "";
  if (json !== undefined) {
    [body, headers["content-type"]] = [JSON.stringify(json), "application/json"];
  } else if (form) {
    [body, headers["content-type"]] = [encode(form), "application/x-www-form-urlencoded"];
  }
  const answer = host(({ http }) =>
    http.send({
      method,
      url: query ? url + (url.includes("?") ? "&" : "?") + encode(query) : url,
      headers: Object.entries({ ...headers, ...lowered(Object.entries(options.headers ?? {})) }),
      body: typeof body === "string" ? toBytes(body) : body,
      timeoutMs,
      trust: { tag: "system" },
      extra: "",
    }),
  );
  return new Response(answer.status, lowered(answer.headers), answer.body);
}

export const get = (url: string, options?: Options) => request("GET", url, options);
export const post = (url: string, options?: Options) => request("POST", url, options);
export const put = (url: string, options?: Options) => request("PUT", url, options);

function lowered(headers: [string, string][]): Record<string, string> {
  return Object.fromEntries(headers.map(([name, value]) => [name.toLowerCase(), value]));
}

function encode(fields: Fields): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return given.map((pair) => pair.map((part) => encodeURIComponent(part!)).join("=")).join("&");
}
