// What a package shows on the phone's Today screen. Its manifest's `kinds` must have `card`.

import { PluginError } from "./host";
import type { Weekday } from "./parameters";
import { type Answer, type Later, respond } from "./plugin";
import type { Response } from "./turn";

/** The `card` of a press on an alert's button. Its `item` is the alert's id. */
export const ALERT = "alert";

export interface Card {
  id: string;
  title: string;
  /** Shown while it has no items. */
  note?: string;
  /** Cards with a lower number come first. The default is 0. */
  order?: number;
  items?: readonly Item[];
  controls?: readonly Control[];
}

export interface Item {
  /** Stays the same while the item lasts, and no other on its card has it. */
  id: string;
  title: string;
  detail?: string;
  /** The phone counts down to it. */
  due?: Date;
  controls?: readonly Control[];
}

export interface Control {
  label: string;
  action: string;
  /**
   * The default is `secondary`. `check` ticks an item off. `inline` is for a card's control whose
   * one field is always on the card.
   */
  style?: "primary" | "secondary" | "destructive" | "check" | "inline";
  /** Drawn in place of the label. */
  icon?: "add" | "close" | "pause" | "play" | "trash" | "edit";
  /** A control with fields opens a form. */
  fields?: readonly Field[];
}

export interface Field {
  key: string;
  label: string;
  /** The default is `text`. A time is like `07:30` and a date like `2027-03-28`, at home. */
  kind?: "text" | "number" | "time" | "date" | "weekdays";
  /** The default is true. */
  required?: boolean;
}

/** A control that a person has pressed. */
export interface Press {
  card: string;
  /** Absent for one of the card's own controls. */
  item?: string;
  action: string;
  /** The host has checked them against the fields, and left out those that are empty. */
  values: Record<string, string | number | Weekday[] | undefined>;
}

interface Definition {
  /** Called again whenever the package's storage changes. */
  show(): Later<readonly Card[]>;
  /** Handles a control that `show` gives now, or an alert's button. */
  press?(press: Press): Answer;
  /** Takes back what a response with an `undo` note did. */
  undo?(note: unknown): Answer;
}

let declared: Definition | undefined;

/** Declares all the package's cards. `context.current()` says whose phone each call is for. */
export function cards(definition: Definition): void {
  if (declared) throw new Error("Call cards(...) once. Its `show` may give several cards.");
  declared = definition;
}

function having<Name extends keyof Definition>(step: Name) {
  if (!declared?.[step]) throw new Error(`Nothing has called cards({ ${step} }).`);
  return declared as Definition & Required<Pick<Definition, Name>>;
}

export const show = async () => having("show").show();
export const press = (pressed: Press) => receipt(() => having("press").press(pressed));
export const undo = (note: unknown) => receipt(() => having("undo").undo(note));

/** A card holds no conversation, so a response that did nothing is a failure. */
async function receipt(step: () => Answer): Promise<Response> {
  const response = await respond(step);
  if (!["error", "question", "confirm"].includes(response.kind!)) return response;
  throw new PluginError(response.message, "invalid");
}
