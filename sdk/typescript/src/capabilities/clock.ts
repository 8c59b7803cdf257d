// The time at home and elsewhere. A `Date`'s own methods work in UTC here, and there is no `Intl`.

import { host, toTimestamp } from "../host";
import type { Weekday } from "../parameters";

/** Unlike `new Date()`, a test can set it. */
export function now(): Date {
  return new Date(Number(host(({ clock }) => clock.now())));
}

/** The date at home, like `2027-03-28`. */
export function today(): string {
  return local().date;
}

/** What the clocks show at an instant, at home or in a zone such as `Asia/Tokyo`. */
export function local(at = now(), zone?: string): { date: string; time: string; weekday: Weekday } {
  const offset = host(({ clock }) => clock.utcOffset(zone, toTimestamp(at)));
  const shown = new Date(at.getTime() + offset * 1000);
  const text = shown.toISOString();
  const weekday = shown.toUTCString().slice(0, 3).toLowerCase() as Weekday;
  return { date: text.slice(0, 10), time: text.slice(11, 19), weekday };
}

/** The instant at which the clocks show a date and time, like `2027-03-28T07:30:00`. */
export function resolve(shown: string, zone?: string): Date {
  return new Date(Number(host(({ clock }) => clock.resolve(zone, shown))));
}
