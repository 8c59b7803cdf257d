// The functions that declare what a plugin does.

import { Ask, PluginError, type WitJob, fromJson, message, toJson } from "./host";
import type { Parameter } from "./parameters";
import { CANCEL, type Request, type Response } from "./turn";

const UNDO = "jarvis-undo:";

export type Later<T> = T | Promise<T>;
export type Answer = Later<Response | string>;
type Schema = Record<string, Parameter<unknown>>;
/** Arguments as the router gives them, in JSON's types. */
export type Given = Record<string, unknown>;

interface Definition<P extends Schema> {
  /** What it does, for the language model. */
  description: string;
  /** One that is not optional is asked for when it is missing. */
  parameters?: P;
  /** The most that it does. The default is `changes`. */
  effect?: "reads" | "adds" | "changes";
  run(args: { [Name in keyof P]: ReturnType<P[Name]["read"]> }, request: Request): Answer;
  /** Handles a button, or `more` after a chunked response. */
  act?(action: string, request: Request): Answer;
  /** Takes back what a response with an `undo` note did. */
  undo?(note: unknown, request: Request): Answer;
  /** Claims a sentence that no template matched, by giving the arguments. */
  preRoute?(request: Request): Given | undefined;
  /** Gives the router's arguments, mended. */
  postProcess?(args: Given, request: Request): Given;
}

export type Command = Definition<Schema> & { name: string };

/** A wake-up. */
export interface Job {
  /** Private to the plugin. */
  id: string;
  at: Date;
  /** Where `due` speaks and acts. */
  room?: string;
  payload?: unknown;
}

export const commands = new Map<string, Command>();
const agents = new Map<string, () => Later<string | void>>();
const initializers: (() => Later<void>)[] = [];
const wakers: ((job: Job, lateMs: number) => Later<void>)[] = [];
let checker: (() => Later<string>) | undefined;

/** Declares a command. Its name is like `say_hello`. */
export function command<P extends Schema = Record<never, never>>(
  name: string,
  definition: Definition<P>,
): Command {
  if (commands.has(name)) throw new Error(`Two commands are named ${name}.`);
  const declared = { ...definition, name } as Command;
  commands.set(name, declared);
  return declared;
}

/** Runs as the manifest's `[[agents]]` entry says. It may give facts for the language model. */
export function agent(name: string, run: () => Later<string | void>): void {
  agents.set(name, run);
}

/** Runs before the first other call in a home, and after an update, a failure or a new setting. */
export function initialize(step: () => Later<void>): void {
  initializers.push(step);
}

/** Runs when a job has come due, late if the host was not running. */
export function due(step: (job: Job, lateMs: number) => Later<void>): void {
  wakers.push(step);
}

/** Tries the settings that a person has just saved, and says what it found. */
export function check(step: () => Later<string>): void {
  checker = step;
}

export function describe({ name, description, parameters = {}, effect, ...steps }: Command) {
  const hooks = [steps.preRoute && "pre-route", steps.postProcess && "post-process"];
  const described = Object.entries(parameters).map(([name, one]) => one.describe(name));
  return { name, description, parameters: described, hooks: hooks.filter(Boolean), effect };
}

export function answer(command: Command, given: Given, request: Request): Promise<Response> {
  return respond(() => {
    const parameters = Object.entries(command.parameters ?? {});
    const read = parameters.map(([name, one]) => [name, one.read(name, given[name])]);
    return command.run(Object.fromEntries(read), request);
  });
}

export function answerAction(command: Command, action: string, request: Request) {
  return respond(() => {
    if (action === CANCEL) return message("jarvis-cancelled");
    const isUndo = action.startsWith(UNDO);
    if (isUndo && command.undo) return command.undo(fromJson(action.slice(UNDO.length)), request);
    if (!isUndo && command.act) return command.act(action, request);
    const values = { command: command.name, action: isUndo ? "undo" : action };
    throw new PluginError(message("jarvis-no-such-action", values), "unsupported");
  });
}

export async function respond(step: () => Answer): Promise<Response> {
  try {
    const answer = await step();
    const response = typeof answer === "string" ? { message: answer } : answer;
    return { ...response, kind: response.kind ?? "final" };
  } catch (error) {
    if (!(error instanceof Ask)) throw error;
    const { parameter, options } = error;
    return { kind: "question", message: error.message, question: { parameter, options } };
  }
}

export function undoAction({ undo }: Response): string | undefined {
  return undo === undefined ? undefined : UNDO + toJson(undo);
}

export async function runAgent(name: string): Promise<string | undefined> {
  const run = agents.get(name);
  if (!run) throw new Error(`Nothing has called agent("${name}", ...).`);
  return (await run()) ?? undefined;
}

export async function runInitializers(): Promise<void> {
  for (const step of initializers) await step();
}

export async function runCheck(): Promise<string> {
  if (!checker) throw new PluginError("It has no way to try its settings.", "unsupported");
  return checker();
}

export async function runDue(job: WitJob, lateMs: bigint): Promise<void> {
  for (const step of wakers) await step(readJob(job), Number(lateMs));
}

export function readJob({ id, at, room, payload }: WitJob): Job {
  return { id, at: new Date(Number(at)), room, payload: fromJson(payload) };
}
