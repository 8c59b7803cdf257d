// Wake-ups that survive a restart, each of which calls `due`. Needs `schedule = true`.

import { host, toJson, toTimestamp } from "../host";
import { type Job, readJob } from "../plugin";

/** Replaces any job with the same id. */
export function set({ id, at, room, payload }: Job): void {
  host(({ schedule }) => schedule.set({ id, at: toTimestamp(at), room, payload: toJson(payload) }));
}

/** Says whether there was such a job. */
export function cancel(id: string): boolean {
  return host(({ schedule }) => schedule.cancel(id));
}

/** The package's jobs, soonest first. */
export function pending(): Job[] {
  return host(({ schedule }) => schedule.pending()).map(readJob);
}
