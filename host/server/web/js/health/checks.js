// The host's checks, under names that a householder knows.

import { card, notice, row, section } from "../ui/cards.js";
import { capital, count, words } from "../ui/format.js";
import { plain } from "../ui/plain.js";

const amount = (/** @type {string} */ detail) => parseInt(detail) || 0;

/**
 * Each one's title, and what is said of it when it is fine.
 * @type {Map<string, [string, string | ((detail: string) => string)]>}
 */
const CHECKS = new Map(
  Object.entries({
    config: ["Set-up file", "It can be read"],
    home: ["The home’s data", "It is undamaged"],
    disk: ["Disk space", "There is room"],
    vault: ["Passwords and keys", "They are kept encrypted"],
    packages: ["Packages", (detail) => `${amount(detail)} working`],
    routines: ["Routines", "They can be run"],
    vocabulary: ["Words for dictation", "They can be read"],
    devices: ["Devices", (detail) => `${amount(detail)} known`],
    "time zone": ["Time zone", (zone) => words(zone.split("/").at(-1) ?? "")],
    processor: ["Processor", "It can run the models"],
    "speech model": ["Hearing", "Its model is installed"],
    "careful speech model": [
      "Listening twice when unsure",
      (detail) => {
        if (detail.startsWith("none")) return "Not needed";
        return detail === "turned off" ? "Turned off" : "Its model is installed";
      },
    ],
    "embedding model": ["Understanding other wordings", "Its model is installed"],
    "language model": ["Answering general questions", "Its model is installed"],
    "model server": ["Language model server", capital],
    "voice model": ["Natural voice", "Its model is installed"],
    voice: ["Speaking", "Replies can be spoken"],
    ffmpeg: ["Recordings and videos", "They can be transcribed"],
    https: ["Certificate", "It is in date"],
  }),
);

/** A model's or a routine's path, of which only the name says anything to a householder. */
const FILE = /(?<!\S)\/\S*\/(?:routines|models)\/(\S+)\.\w+/g;

/**
 * Where a problem is put right.
 * @param {string} name
 * @param {string} text
 */
function screenFor(name, text) {
  if (name === "packages") return text.includes("in Settings") ? "#settings" : "#pantry";
  return name === "routines" ? "#routines" : undefined;
}

/** @param {Api.Check} check */
function checkRow({ name, verdict, detail }) {
  const [title, fine] = CHECKS.get(name) ?? [words(name), ""];
  if (verdict === "ok")
    return row({ icon: "check", title, detail: typeof fine === "string" ? fine : fine(detail) });
  const text = plain(detail).replace(FILE, "“$1”");
  const element = row({
    icon: "warning",
    title,
    detail: capital(text),
    open: screenFor(name, text),
  });
  element.classList.add(`is-${verdict}`);
  return element;
}

/** @param {Api.Check[]} checks */
export function findings(checks) {
  const rows = (/** @type {Api.CheckVerdict} */ wanted) =>
    checks.filter(({ verdict }) => verdict === wanted).map(checkRow);
  const [broken, warnings] = [rows("broken"), rows("warning")];
  return [
    broken.length > 0
      ? section(`${count(broken.length, "thing")} to put right`, card(broken))
      : notice("info", "Jarvis is working", "Nothing is broken."),
    warnings.length > 0 && section("Could be better", card(warnings)),
    section("Fine", card(rows("ok"))),
  ];
}
