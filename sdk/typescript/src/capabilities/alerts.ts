// Notices that stay until they are dismissed or expire. Needs `notify = true`.

import { host, toTimestamp } from "../host";

export interface Options {
  /** `ring` sounds an alarm. */
  priority?: "low" | "normal" | "high" | "ring";
  room?: string;
  expires?: Date;
}

/** Replaces any alert with the same id. */
export function show(id: string, message: string, options: Options = {}): void {
  const { priority = "normal", room } = options;
  const expires = options.expires && toTimestamp(options.expires);
  host(({ alerts }) => alerts.raise({ id, message, priority, room, expires, extra: "" }));
}

export function dismiss(id: string): void {
  host(({ alerts }) => alerts.dismiss(id));
}
