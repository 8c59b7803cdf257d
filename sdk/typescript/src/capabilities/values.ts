// What a text parameter can be, such as a town's stops or a library's albums.

import { host } from "../host";

/** A value that is its own name, or what the command receives and what people call it. */
export type Entry = string | { value: string; names: string[] };

/** Replaces the list that serves the parameters of this name. */
export function replace(name: string, entries: readonly Entry[]): void {
  const records = entries.map((entry) =>
    typeof entry === "string" ? { value: entry, names: [], extra: "" } : { ...entry, extra: "" },
  );
  host(({ values }) => values.replace(name, records));
}
