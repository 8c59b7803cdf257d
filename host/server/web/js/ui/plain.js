// The host and its packages word their advice for a terminal. This words it for the app.

import { home } from "../host/home.js";
import { isOwner } from "../host/session.js";

/** @type {[RegExp, string, string?][]} A verb, where the app has it, and what is done there. */
const PLACES = [
  [/^secret (set|remove|list)/, "Settings"],
  [/^devices scan/, "Devices", "look for devices again"],
  [/^devices pair/, "Devices", "pair it again"],
  [/^devices/, "Devices"],
  [/^rooms/, "Rooms"],
  [/^routines/, "Routines"],
  [/^pantry (install|enable|disable|remove|list|search|info|unpin|update)/, "the Pantry"],
  [/^models pull/, "Health", "fetch what is missing"],
  [/^(doctor|backup|models list)/, "Health"],
  [/^pair/, "People"],
  [/^history/, "History"],
  [/^config set (location|time-zone|language)/, "Home"],
];
const ELSEWHERE = "It has to be seen to on the computer where Jarvis runs.";
const VERBS =
  /(?:\b(run|see|with|to|as in) )?`jarvis ([^`]*)`(?:(?:,| and|, and) `jarvis [^`]*`)*/gi;
const SENTENCE_END = /(?<=[.?!])\s+(?=(?:[^`]*`[^`]*`)*[^`]*$)/;

/** @param {string} text */
export function plain(text) {
  const sentences = text.includes("`jarvis ") ? text.split(SENTENCE_END).map(forApp) : [text];
  const names = new Map(Object.entries(home().setting_names));
  return [...new Set(sentences)]
    .filter(Boolean)
    .join(" ")
    .replace(/\b[A-Z][A-Z0-9]*(_[A-Z0-9]+)+\b/g, (key) =>
      names.has(key) ? `“${names.get(key)}”` : key,
    );
}

/** @param {string} sentence */
function forApp(sentence) {
  const verb = /`jarvis ([^`]*)`/.exec(sentence)?.[1];
  if (verb === undefined) return sentence;
  // The app is only there while the host runs.
  if (/^(serve|plugin logs)/.test(verb)) return "";
  const [, place, deed] = PLACES.find(([pattern]) => pattern.test(verb)) ?? [];
  if (!place) return ELSEWHERE;
  if (!isOwner() && place !== "Devices") return "An owner of this home can see to that.";
  return sentence.replace(VERBS, (_, /** @type {string | undefined} */ lead) => {
    if (!lead) return place;
    if (!/^(run|see)$/i.test(lead)) return `in ${place}`;
    const order = deed ? `${deed}, in ${place}` : `go to ${place}`;
    return /^[A-Z]/.test(lead) ? order.charAt(0).toUpperCase() + order.slice(1) : order;
  });
}
