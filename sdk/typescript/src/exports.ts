// The host's calls into the plugin. Only a component loads this.

import * as log from "./capabilities/log";
import * as cards from "./cards";
import { type Imports, PluginError, type WitJob, connect, fromHost } from "./host";
import { fromJson, message, toJson, toTimestamp } from "./host";
import * as plugin from "./plugin";
import type { Request, Response } from "./turn";

type WitRequest = Omit<Request, "previous"> & {
  previous?: { command: string; data: string; metadata: string };
};

/** For each line of the bundle, the file and line that it came from. The build appends it. */
declare const JARVIS_PLACES: string[];

export function exportsFor(imports: Imports) {
  /** An exception that is not meant for the user is a crash, whose detail goes to the log. */
  async function called<T>(step: () => T | Promise<T>): Promise<T> {
    connect(imports);
    try {
      return await step();
    } catch (thrown) {
      const error = fromHost(thrown);
      if (error instanceof PluginError) throw { code: error.code, message: error.message };
      account(error).forEach(log.error);
      throw { code: "failed", message: plainFailure() };
    }
  }

  const named = (name: string) => plugin.commands.get(name)!;
  return {
    commands: {
      describe: () => toJson([...plugin.commands.values()].map(plugin.describe)),
      preRoute: (name: string, request: WitRequest) =>
        called(() => {
          const claimed = named(name).preRoute!(requestIn(request));
          return claimed && toJson(claimed);
        }),
      postProcess: (name: string, given: string, request: WitRequest) =>
        called(() => toJson(named(name).postProcess!(fromJson(given), requestIn(request)))),
      run: (name: string, given: string, request: WitRequest) =>
        called(() =>
          plugin.answer(named(name), fromJson(given) ?? {}, requestIn(request)).then(responseOut),
        ),
      act: (name: string, action: string, request: WitRequest) =>
        called(() =>
          plugin.answerAction(named(name), action, requestIn(request)).then(responseOut),
        ),
    },
    agents: {
      run: (name: string) =>
        called(async () => ({ context: await plugin.runAgent(name), extra: "" })),
    },
    cards: {
      show: () => called(async () => (await cards.show()).map(cardOut)),
      press: (card: string, item: string | undefined, action: string, values: string) =>
        called(() =>
          cards.press({ card, item, action, values: fromJson(values) }).then(receiptOut),
        ),
      undo: (note: string) => called(() => cards.undo(fromJson(note)).then(receiptOut)),
    },
    setup: { check: () => called(plugin.runCheck) },
    lifecycle: {
      initialize: () => called(plugin.runInitializers),
      due: (job: WitJob, lateMs: bigint) => called(() => plugin.runDue(job, lateMs)),
    },
  };
}

function plainFailure(): string {
  try {
    return message("jarvis-failed");
  } catch {
    // A plugin that is being checked has no messages.
    return "It failed.";
  }
}

/** The error, and those frames of its stack that are in the author's code. */
function account(error: unknown): string[] {
  if (!(error instanceof Error)) return [`Thrown: ${toJson(error)}`];
  const frames = [...(error.stack ?? "").matchAll(/^([^@\n]*)@.*plugin\.js:(\d+):\d+$/gm)];
  const places = frames.flatMap(([, name, line]) => {
    const place = JARVIS_PLACES[Number(line) - 1];
    return place ? [`    at ${name || "<anonymous>"} (${place})`] : [];
  });
  return [String(error), ...places];
}

function requestIn({ previous, ...request }: WitRequest): Request {
  if (!previous) return request;
  const [data, metadata] = [previous.data, previous.metadata].map(fromJson);
  return { ...request, previous: { command: previous.command, data, metadata } };
}

function responseOut(response: Response) {
  const undo = plugin.undoAction(response);
  return {
    kind: response.kind,
    message: response.message,
    data: toJson(response.data),
    metadata: toJson(response.metadata),
    buttons: (response.buttons ?? []).map((one) => ({ ...one, style: one.style ?? "primary" })),
    question: response.question,
    clearHistory: response.clearHistory ?? false,
    extra: undo ? toJson({ undo }) : "",
  };
}

function cardOut({ id, title, note = "", order = 0, items = [], controls = [] }: cards.Card) {
  const parts = { items: items.map(itemOut), controls: controls.map(controlOut) };
  return { id, title, note, order, ...parts, extra: "" };
}

function itemOut({ id, title, detail = "", due, controls = [] }: cards.Item) {
  const at = due && toTimestamp(due);
  return { id, title, detail, due: at, controls: controls.map(controlOut), extra: "" };
}

function controlOut({ label, action, style = "secondary", icon, fields = [] }: cards.Control) {
  return { label, action, style, icon, fields: fields.map(fieldOut), extra: "" };
}

function fieldOut({ key, label, kind = "text", required = true }: cards.Field) {
  return { key, label, kind, required, extra: "" };
}

function receiptOut({ message, undo }: Response) {
  return { message, undo: undo === undefined ? undefined : toJson(undo), extra: "" };
}
