// A fake host, for tests that run in the plugin's folder with no Jarvis and no network.

import { existsSync, readFileSync } from "node:fs";

import { FluentBundle, FluentNumber, FluentResource } from "@fluent/bundle";

import type { Origin } from "./capabilities/context";
import * as cards from "./cards";
import { type Imports, PluginError, type WitAlert, type WitJob, connect } from "./host";
import { fromBytes, fromJson, toBytes, toJson, toTimestamp } from "./host";
import * as plugin from "./plugin";
import type { Request, Response } from "./turn";

const SHARED_MESSAGES = ".jarvis/sdk/messages/shared/en.ftl";
const DAY_MS = 86_400_000;

/** An HTTP request as the server would get it, with sealed secrets filled in. */
export interface Sent {
  method: string;
  url: string;
  headers: Record<string, string>;
  body: string;
}

/** Making one starts an empty home, at noon UTC on Monday 1 March 2027. Set and read its fields. */
export class FakeHost {
  zone = "UTC";
  language = "en";
  door = "voice";
  room?: string;
  person?: string;
  role?: Origin["role"];
  now = new Date("2027-03-01T12:00:00Z");
  settings: Record<string, string | undefined> = {};
  sealed: Record<string, string> = {};
  readonly requests: Sent[] = [];
  readonly logged: string[] = [];
  readonly spoken: string[] = [];
  /** Each list's values, with their names. */
  readonly values: Record<string, Record<string, string[]>> = {};

  #alerts = new Map<string, WitAlert>();
  #stored = new Map<string, { value: Uint8Array; end: number }>();
  #jobs = new Map<string, WitJob>();
  #answers: { prefix: string; status: number; body: Uint8Array }[] = [];
  #previous: Request["previous"];
  #undo?: string;
  #pressNote?: string;
  /** Where the call that is being made differs from the fields. */
  #origin: Partial<Origin> = {};

  constructor() {
    connect(this.#imports());
  }

  /** Runs a command with arguments as the router gives them, in JSON's types. */
  async run(command: plugin.Command, given: plugin.Given = {}, request: Partial<Request> = {}) {
    const whole = this.#request(request);
    const origin = { room: whole.room, language: whole.language };
    const response = await this.#during(origin, () => plugin.answer(command, given, whole));
    return this.#keep(command, response);
  }

  /** Taps a button, or says "more". */
  async act(command: plugin.Command, action: string) {
    return this.#keep(command, await plugin.answerAction(command, action, this.#request({})));
  }

  undo(command: plugin.Command) {
    if (!this.#undo) throw new Error("The last response has no `undo` note.");
    return this.act(command, this.#undo);
  }

  readonly show = cards.show;

  /** Presses a control that is shown now, or an alert's button. The values go as they are. */
  async press(card: string, action: string, { item, values = {} }: Partial<cards.Press> = {}) {
    if (!(await this.#offered(card, item))?.some((control) => control.action === action)) {
      throw new PluginError("That is no longer there.", "not-found");
    }
    const response = await cards.press({ card, item, action, values });
    if (card === cards.ALERT) this.#alerts.delete(item!);
    this.#pressNote = response.undo === undefined ? undefined : toJson(response.undo);
    return response;
  }

  undoPress() {
    const note = this.#pressNote;
    if (!note) throw new Error("The last press left no `undo` note.");
    this.#pressNote = undefined;
    return cards.undo(fromJson(note));
  }

  /** Gives the agent's facts for the language model. */
  readonly runAgent = plugin.runAgent;
  readonly initialize = plugin.runInitializers;
  readonly check = plugin.runCheck;

  /** Moves the clock on, and runs the jobs that have come due. */
  async advance(ms: number): Promise<void> {
    this.now = new Date(this.now.getTime() + ms);
    for (const job of this.#pending()) {
      const late = toTimestamp(this.now) - job.at;
      if (late < 0 || !this.#jobs.delete(job.id)) continue;
      const origin = { door: "schedule", room: job.room, person: undefined, role: undefined };
      await this.#during(origin, () => plugin.runDue(job, late));
    }
  }

  /** Answers addresses that start so, before earlier answers. A body but text goes as JSON. */
  answerHttp(prefix: string, body: unknown, status = 200): void {
    const text = typeof body === "string" ? body : toJson(body);
    this.#answers.unshift({ prefix, status, body: toBytes(text) });
  }

  /** The message of each alert that `person` is shown, by its id. */
  get alerts(): Record<string, string> {
    return Object.fromEntries(this.#showing().map(({ id, message }) => [id, message]));
  }

  #showing(): WitAlert[] {
    return [...this.#alerts.values()].filter(({ priority, expires, extra }) => {
      const person = fromJson(extra).person;
      const isTheirs = priority === "ring" || !person || !this.person || person === this.person;
      return isTheirs && (expires === undefined || expires > toTimestamp(this.now));
    });
  }

  async #offered(card: string, item?: string): Promise<readonly cards.Control[] | undefined> {
    if (card === cards.ALERT) {
      const alert = this.#showing().find(({ id }) => id === item);
      return alert && fromJson(alert.extra).buttons;
    }
    const shown = (await cards.show()).find(({ id }) => id === card);
    return (item === undefined ? shown : shown?.items?.find(({ id }) => id === item))?.controls;
  }

  #during<T>(origin: Partial<Origin>, step: () => Promise<T>): Promise<T> {
    this.#origin = origin;
    return step().finally(() => (this.#origin = {}));
  }

  #request(given: Partial<Request>): Request {
    const usual = { text: "", conversation: "", language: this.language, certain: true };
    return { ...usual, room: this.room, previous: this.#previous, ...given };
  }

  #keep({ name }: plugin.Command, response: Response): Response {
    const [data, metadata] = fromJson(toJson([response.data, response.metadata]));
    this.#previous = response.kind === "final" ? undefined : { command: name, data, metadata };
    this.#undo = plugin.undoAction(response);
    return response;
  }

  #imports(): Imports {
    const stored = (key: string) => {
      const entry = this.#stored.get(key);
      return entry && this.now.getTime() < entry.end ? entry.value : undefined;
    };
    return {
      log: { write: (_, text) => this.logged.push(text) },
      clock: {
        now: () => toTimestamp(this.now),
        utcOffset: (zone = this.zone, at) => offsetMs(zone, Number(at)) / 1000,
        resolve: (zone = this.zone, shown) => BigInt(resolve(zone, Date.parse(`${shown}Z`))),
      },
      context: {
        current: () => {
          const { door, room, person, role, language } = { ...this, ...this.#origin };
          return { door, room, person, language, extra: toJson({ role }) };
        },
      },
      messages: { format: (id, values) => format(this.language, id, fromJson(values)) },
      values: {
        replace: (name, entries) => {
          this.values[name] = Object.fromEntries(entries.map((one) => [one.value, one.names]));
        },
      },
      settings: {
        get: (key) => {
          if (!(key in this.sealed)) return this.settings[key];
          throw new PluginError(`${key} is sealed, so use settings.sealed.`, "denied");
        },
        sealed: (key) => (key in this.sealed ? placeholder(key) : undefined),
        set: (key, value) => (this.settings[key] = value),
      },
      storage: {
        get: stored,
        set: (key, value, lifetime) =>
          this.#stored.set(key, { value, end: this.now.getTime() + Number(lifetime ?? Infinity) }),
        delete: (key) => this.#stored.delete(key),
        keys: (prefix) =>
          [...this.#stored.keys()].filter((key) => key.startsWith(prefix) && stored(key)).sort(),
        swap: (key, expected, value) =>
          stored(key) === expected && !!this.#stored.set(key, { value, end: Infinity }),
      },
      schedule: {
        set: (job) => this.#jobs.set(job.id, job),
        cancel: (id) => this.#jobs.delete(id),
        pending: () => this.#pending(),
      },
      alerts: {
        raise: (alert) => this.#alerts.set(alert.id, alert),
        dismiss: (id) => this.#alerts.delete(id),
      },
      speech: { say: (text) => this.spoken.push(text) },
      http: { send: (request) => this.#send(request) },
    };
  }

  #pending(): WitJob[] {
    return [...this.#jobs.values()].sort((a, b) => Number(a.at - b.at));
  }

  #send(request: Parameters<Imports["http"]["send"]>[0]) {
    const unseal = (text: string) =>
      Object.entries(this.sealed).reduce(
        (text, [key, value]) => text.replaceAll(placeholder(key), () => value),
        text,
      );
    const url = unseal(request.url);
    const headers = Object.fromEntries(request.headers.map(([name, text]) => [name, unseal(text)]));
    const body = unseal(fromBytes(request.body));
    this.requests.push({ method: request.method, url, headers, body });
    const answer = this.#answers.find(({ prefix }) => url.startsWith(prefix));
    if (!answer) throw new PluginError(`Nothing answers ${url}. Use answerHttp.`, "unreachable");
    return { ...answer, headers: [] };
  }
}

const placeholder = (key: string) => `sealed${Buffer.from(key).toString("hex")}x`;

function offsetMs(timeZone: string, at: number): number {
  // Swedish writes a date and a time as ISO 8601 does.
  const shown = new Date(at).toLocaleString("sv", { timeZone }).replace(" ", "T");
  return Date.parse(`${shown}Z`) - Math.floor(at / 1000) * 1000;
}

/** A time that daylight saving skips moves forward; one that it repeats is the earlier. */
function resolve(zone: string, shown: number): number {
  const before = shown - offsetMs(zone, shown - DAY_MS);
  const after = shown - offsetMs(zone, shown + DAY_MS);
  return [before, after].find((at) => at + offsetMs(zone, at) === shown) ?? before;
}

function format(language: string, id: string, given: Record<string, unknown>): string {
  // As the host words it: a number has no separators, and none of its digits is rounded off.
  const plainly = { useGrouping: false, maximumFractionDigits: 20 };
  const values = Object.entries(given).map(([name, value]) => [
    name,
    typeof value === "number" ? new FluentNumber(value, plainly) : String(value ?? ""),
  ]);
  for (const tag of [language, language.replace(/-.*/, ""), "en"]) {
    const bundle = new FluentBundle(tag, { useIsolating: false });
    const files = [`messages/${tag}.ftl`, ...(tag === "en" ? [SHARED_MESSAGES] : [])];
    for (const saved of files.filter(existsSync).map((file) => readFileSync(file))) {
      const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[saved[0] ?? 0] ?? "utf-8";
      const text = new TextDecoder(encoding).decode(saved).replaceAll("\r\n", "\n");
      bundle.addResource(new FluentResource(text));
    }
    const pattern = bundle.getMessage(id)?.value;
    if (pattern) return bundle.formatPattern(pattern, Object.fromEntries(values));
  }
  throw new PluginError(`messages/en.ftl has no message "${id}".`, "not-found");
}
