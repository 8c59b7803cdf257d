// On whose behalf a call is made.

import { fromJson, host } from "../host";

export interface Origin {
  /** The way in, such as `voice`, `api`, `routine`, `schedule` or `agent`. */
  door: string;
  room?: string;
  /** Who is asking, where that is known. It grants nothing. */
  person?: string;
  /** For a request from a phone or a key. */
  role?: "owner" | "member" | "child" | "guest";
  language: string;
}

export function current(): Origin {
  const { extra, ...origin } = host(({ context }) => context.current());
  return { ...origin, role: fromJson(extra)?.role };
}
