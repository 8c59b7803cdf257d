// What a command is told, and what it answers.

import { message } from "./host";

export const CANCEL = "cancel";

/** The circumstances of a call. */
export interface Request {
  /** What the user said. Empty when a button or a program made the call. */
  text: string;
  room?: string;
  conversation: string;
  language: string;
  /** When false, answer `confirm` before doing what is hard to undo. */
  certain: boolean;
  /** The plugin's last response, while the conversation is still about it. */
  previous?: { command: string; data: unknown; metadata: unknown };
}

/** Something to tap or say next. Its action goes to the command's `act`. */
export interface Button {
  label: string;
  action: string;
  style?: "primary" | "secondary" | "destructive";
  icon?: string;
}

/** A button that the SDK answers. */
export function cancelButton(): Button {
  return { label: message("jarvis-cancel"), action: CANCEL, style: "secondary" };
}

/** A command's answer. A plain string stands for `{ message }`. */
export interface Response {
  /** Spoken as it is. When empty, the language model words a reply from `data`. */
  message: string;
  /**
   * - `final`, the default: done, and the conversation ends.
   * - `success`: done, and the conversation stays open.
   * - `follow-up`: done, and the next sentence is probably for this command.
   * - `chunked`: there is more; "more" calls `act` with the action `more`.
   * - `confirm`: nothing was done; "yes" repeats the call with `request.certain` set.
   * - `question`: nothing was done; the answer fills `question.parameter`. Throwing `Ask` makes one.
   * - `error`: it could not be done.
   */
  kind?: "final" | "success" | "follow-up" | "chunked" | "confirm" | "question" | "error";
  /** Facts for screens and the language model. */
  data?: unknown;
  /** Notes that come back in `request.previous`, which the language model never sees. */
  metadata?: unknown;
  buttons?: Button[];
  /** A note that comes back to the command's `undo` when the user says "undo that". */
  undo?: unknown;
  clearHistory?: boolean;
  question?: { parameter: string; options: readonly string[] };
}
