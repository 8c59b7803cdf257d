// A routine in words.

import { capital, moment } from "../ui/format.js";

/**
 * What starts it, a line for each way.
 * @param {Api.RoutineSummary} routine
 */
export function startOf({ title, phrases, when, next_run, enabled }) {
  return [
    phrases.map((phrase) => `“${capital(phrase)}”`).join(", "),
    // One that was asked for in words is named after this.
    when && when.toLowerCase() !== title.toLowerCase() && capital(when),
    enabled && next_run && `Next: ${moment(next_run)}`,
  ].filter(Boolean);
}
