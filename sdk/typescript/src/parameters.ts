// The schema of a command's parameters, from which its arguments' types are inferred.

import { Ask, message } from "./host";

const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;
export type Weekday = (typeof WEEKDAYS)[number];

/** A day or a span of days, each like `2027-03-28`, with the moment if the user named one. */
export interface When {
  first: string;
  last: string;
  at?: Date;
}

/** Gives `undefined` for a value that will not do. */
type Reader<T> = (value: unknown) => T | undefined;

interface Declared<T> {
  type: string;
  description: string;
  convert: Reader<T>;
  choices?: readonly string[];
  ask?: string;
  absent?: { value: T };
}

export class Parameter<T> {
  constructor(private readonly declared: Declared<T>) {}

  /** It is not asked for when it is missing. */
  optional(): Parameter<T | undefined> {
    return new Parameter<T | undefined>({ ...this.declared, absent: { value: undefined } });
  }

  /** Optional, with this value in its place. */
  default(value: T): Parameter<T> {
    return new Parameter({ ...this.declared, absent: { value } });
  }

  /** Gives the id of the message that asks for it. */
  ask(id: string): Parameter<T> {
    return new Parameter({ ...this.declared, ask: id });
  }

  /** @internal */
  describe(name: string) {
    const { type, description, choices, ask, absent } = this.declared;
    return { name, type, description, choices, required: !absent, ask_message: ask };
  }

  /** @internal Null, blank text and an empty list count as not given. */
  read(name: string, given: unknown): T {
    const { convert, choices, ask = "jarvis-ask-parameter", absent } = this.declared;
    const isBlank = String(given ?? "").trim() === "";
    if (isBlank && absent) return absent.value;
    const value = isBlank ? undefined : convert(given);
    if (value !== undefined) return value;
    const question = message(ask, { parameter: name.replaceAll("_", " ") });
    throw new Ask(name, isBlank ? question : message("jarvis-ask-again", { question }), choices);
  }
}

// Language models quote numbers and leave the brackets off lists of one, so readers are lenient.

const text: Reader<string> = (value) =>
  typeof value === "string" || typeof value === "number" ? String(value).trim() : undefined;

function numberThat(fits: (number: number) => boolean): Reader<number> {
  return (value) => [Number(text(value))].find(fits);
}

const number = numberThat(Number.isFinite);

function listOf<T>(read: Reader<T>): Reader<T[]> {
  return (value) => {
    const items = [value].flat().map(read);
    return items.every((item) => item !== undefined) ? items : undefined;
  };
}

function oneOf<T>(choices: readonly T[]): Reader<T> {
  const plain = (name: unknown) => String(name).trim().toLowerCase().replace(/[ -]/g, "_");
  return (value) => choices.find((choice) => plain(choice) === plain(value));
}

const when: Reader<When> = (value) => {
  const [all, first, time, last] =
    /^(\d{4}-\d\d-\d\d)(?:(T.+)|\/(\d{4}-\d\d-\d\d))?$/.exec(text(value) ?? "") ?? [];
  if (!all || !first || Number.isNaN(Date.parse(time ? all : first))) return undefined;
  return time ? { first, last: first, at: new Date(all) } : { first, last: last ?? first };
};

function kind<T>(type: string, convert: Reader<T>) {
  return (description = "") => new Parameter({ type, description, convert });
}

/** Each takes a description, which the language model reads. */
export const param = {
  text: kind("text", text),
  /** Text with its numbers in digits: "twelve times two" arrives as "12 times 2". */
  numericText: kind("numeric-text", text),
  list: kind("list", listOf(text)),
  number: kind("number", number),
  integer: kind("number", numberThat(Number.isSafeInteger)),
  percent: kind(
    "percent",
    numberThat((percent) => percent >= 0 && percent <= 100),
  ),
  boolean: kind("boolean", oneOf([true, false])),
  choice: <const T extends string>(choices: readonly T[], description = "") =>
    new Parameter({ type: "choice", description, convert: oneOf(choices), choices }),
  /** A length of time, which may be negative. */
  seconds: kind("duration", number),
  when: kind("date-time", when),
  weekdays: kind(
    "weekdays",
    listOf((day) => oneOf(WEEKDAYS)(text(day)?.slice(0, 3))),
  ),
  /** The ids of the devices that the user meant. */
  devices: kind("devices", listOf(text)),
  area: kind("area", text),
  color: kind("color", text),
  numberOrName: kind("value", (value) => number(value) ?? text(value)),
};
