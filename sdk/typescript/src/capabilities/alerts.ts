// Notices that stay until they are dismissed or expire. Needs `notify = true`.

import { host, toJson, toTimestamp } from "../host";

export interface Options {
  /** `ring` sounds an alarm. */
  priority?: "low" | "normal" | "high" | "ring";
  room?: string;
  expires?: Date;
  /** Only their phones are told of it. */
  person?: string;
  /** Up to two. A press goes to the `press` of `cards`, and dismisses the alert. */
  buttons?: readonly { label: string; action: string }[];
}

/** Replaces any alert with the same id. */
export function show(id: string, message: string, options: Options = {}): void {
  const { priority = "normal", room, person, buttons } = options;
  const expires = options.expires && toTimestamp(options.expires);
  const extra = toJson({ person, buttons });
  host(({ alerts }) => alerts.raise({ id, message, priority, room, expires, extra }));
}

export function dismiss(id: string): void {
  host(({ alerts }) => alerts.dismiss(id));
}
