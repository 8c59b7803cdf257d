// The host and its packages word their advice for a terminal. This words it for the app.

import { home } from "../host/home.js";
import { credential, isOwner } from "../host/session.js";

const COMPUTER = "on the computer where Jarvis runs";
const ELSEWHERE = `That can only be put right ${COMPUTER}.`;
const FOR_OWNERS = "An owner of this home can see to that.";
const MAYBE_OWN = "If that is not in My settings, an owner of this home can see to it.";

/** @type {[RegExp, string][]} What reads the same to everyone, or is better left unsaid. */
const REWORDINGS = [
  [/`jarvis serve`/g, "Jarvis"],
  [/install \/ca\.crt/g, "install the certificate"],
  [/(Written by |(?<=\. ))`jarvis devices pair[^`]*`( fills it in)?\./g, "Pairing fills it in."],
  [/must wait for `jarvis pantry unpin ([^`]*)`/g, "must wait until $1 is unpinned"],
  [/ that `jarvis devices list` shows/g, " that this home has"],
  [/; `jarvis [^`]*` shows [^.]*/g, ""],
  [/ ?(See `jarvis (?!pantry search)[^`]*`|`jarvis [^`]*` (shows|lists|says) [^.]*)\./g, ""],
  [/, (but consider|or add its registry with) `jarvis [^`]*`/g, ""],
  [/; [^.;`]*`jarvis plugin build`( first)?/g, ""],
  [/ Or, on another machine .*`jarvis models import FOLDER`\./g, ""],
  [/with `--key`/g, "with its key"],
  [/mend it, run (?=`jarvis pantry install \w)/g, "mend it, remove it and then run "],
  [/\bPull again/g, "Try again"],
  [/JARVIS_OFFLINE is set(.*) Unset it\./g, `Jarvis is set to stay offline$1 ${ELSEWHERE}`],
  [/Set JARVIS_[A-Z]+[^.]*\./g, ELSEWHERE],
  [/; correct JARVIS_\w+/g, ""],
  [/\b(Install (ffmpeg|espeak-ng))\./g, `$1 ${COMPUTER}.`],
  [/Pair again with `jarvis pair`/g, "Ask an owner for an invitation"],
  [/run `jarvis pantry remove --purge ([^`]*)`, which deletes/g, "remove $1 in the Pantry, with"],
  [/choose a port with `esphome\.sound-port`, and open it/g, `open a port for it ${COMPUTER}`],
  [/`esphome\.sound-port`/g, "the port for sounds"],
  [/Run `chmod [^`]*` on it\./g, ELSEWHERE],
  [/Run `jarvis models pull llm`( for a capable one)?/g, `A capable one can be added ${COMPUTER}`],
  [
    /(R|r)estore a backup with `jarvis restore[^`]*`[^.]*(\.\S[^.]*)*/g,
    `$1estore a backup, ${COMPUTER}`,
  ],
  [/needs `llm\.url` and `llm\.model`/g, "needs an address and a model’s name"],
  [
    /`network\.reach` in config\.toml keeps Jarvis on this machine/g,
    "Jarvis is set to stay on its own computer",
  ],
  [/`network\.reach` in config\.toml keeps Jarvis off/g, "Jarvis is set to stay off"],
  [/that config\.toml names as [\w.-]*\w/g, "that Jarvis is set up to use"],
  [/Check alerts\.ntfy-url/g, `Check its address, ${COMPUTER}`],
  [/To use it, set server\.url\./g, ELSEWHERE],
  [/\bserver\.certificate is\b/g, "the certificate is"],
  [/Its plugin\.toml would need `unlock = true`[^.]*/g, "It has no permission to unlock"],
  [
    /(its plugin\.toml|that setting) would need `[^`]*`( under \[+\w+\]+)?/g,
    "it has no permission for that",
  ],
  [/, as `openssl [^`]*` prints it/g, ""],
  [/what `openssl x509 [^`]*-sha256[^`]*` prints/g, "its SHA-256 fingerprint"],
];

/**
 * A verb that the app has a screen for, where that is, and what to do there.
 * @type {[RegExp, string, string][]}
 */
const PLACES = [
  [/^secret set.*/, "in Settings", "put that right"],
  [/^secret remove \S+ (\S+).*/, "in Settings", "clear $1"],
  [/^secret (remove|list).*/, "in Settings", "look"],
  [/^devices scan.*/, "in Devices", "look for devices again"],
  [/^devices pair.*/, "in Devices", "pair it"],
  [/^devices.*/, "in Devices", "look"],
  [/^rooms add.*/, "in Rooms", "add it again"],
  [/^rooms.*/, "in Rooms", "look"],
  [/^routines.*/, "in Routines", "look"],
  [/^pantry enable.*/, "in the Pantry", "turn it off and on"],
  [/^pantry disable (.*)/, "in the Pantry", "turn off $1"],
  [/^pantry (install|remove|update|unpin) (\w[\w-]*)(@\S+)?$/, "in the Pantry", "$1 $2"],
  [/^pantry (list|search|info).*/, "in the Pantry", "look"],
  [/^models pull.*/, "in Health", "fetch one"],
  [/^doctor.*/, "in Health", "look"],
  [/^config set (location|time-zone|language).*/, "under Home, in More", "set it"],
];

const VERBS = /(?:\b(run|see|with|to) )?`jarvis ([^`]*)`(?:(?:,| and|, and) `jarvis [^`]*`)*/gi;
const SENTENCE_END = /(?<=[.?!]\s)(?=(?:[^`]*`[^`]*`)*[^`]*$)/;
/** The app fetches a model that is absent, and can't replace one that is there. */
const ABSENT_MODEL = /\bNo [^.]*\. [^.]*`jarvis models pull/;

/** @param {string} text */
export function plain(text) {
  const reworded = REWORDINGS.reduce((text, [from, to]) => text.replace(from, to), text);
  return withNames(reworded.includes("`") ? withPlaces(reworded) : reworded, text);
}

/** @param {string} text */
function withPlaces(text) {
  const sentences = text.split(SENTENCE_END).map((sentence) => {
    const verbs = [...sentence.matchAll(/`jarvis ([^`]*)`/g)].map(([, verb = ""]) => verb);
    if (verbs.length === 0) return sentence.replace(/(?<!`)`([^`\n]+)`(?!`)/g, "“$1”");
    return sentence.replace(/\S.*\S/s, (words) => advice(words, verbs, ABSENT_MODEL.test(text)));
  });
  const isRepeat = (/** @type {string} */ sentence, /** @type {number} */ index) =>
    [ELSEWHERE, FOR_OWNERS].includes(sentence.trim()) &&
    sentences[index - 1]?.trim() === sentence.trim();
  return sentences
    .filter((sentence, index) => !isRepeat(sentence, index))
    .join("")
    .trimEnd();
}

/** @param {string} verb */
const placeOf = (verb) => PLACES.find(([pattern]) => pattern.test(verb));

/**
 * @param {string} sentence
 * @param {string[]} verbs Those that it names.
 * @param {boolean} mayFetch
 */
function advice(sentence, verbs, mayFetch) {
  const isInApp = (/** @type {string} */ verb) =>
    placeOf(verb) && (mayFetch || !verb.startsWith("models"));
  if (!verbs.every(isInApp)) {
    const aim = /^(To|For) [^,`]*,/.exec(sentence)?.[0];
    return aim ? `${aim} go to the computer where Jarvis runs.` : ELSEWHERE;
  }
  if (!isOwner())
    return verbs[0]?.startsWith("secret set") && credential().client.person
      ? MAYBE_OWN
      : FOR_OWNERS;
  return sentence.replace(VERBS, (_, /** @type {string | undefined} */ lead, verb) => {
    const [pattern = "", place = "", deed = ""] = placeOf(verb) ?? [];
    if (/^with$/i.test(lead ?? "")) return place;
    if (lead === "to") return `to Jarvis ${place}`;
    if (!lead) return place.replace(/^\w+ /, "");
    const order = `${verb.replace(pattern, deed)} ${place}`;
    return /^[A-Z]/.test(lead) ? order.charAt(0).toUpperCase() + order.slice(1) : order;
  });
}

/**
 * Calls each setting what its form does. A key of one word could be any word in capitals, so it
 * counts only if a verb names it.
 * @param {string} text
 * @param {string} original
 */
function withNames(text, original) {
  const names = new Map(Object.entries(home().setting_names));
  const isKey = (/** @type {string} */ word) =>
    word.includes("_") || original.includes(` ${word}\``);
  return text.replace(/\b[A-Z][A-Z0-9_]+\b/g, (word) =>
    names.has(word) && isKey(word) ? `“${names.get(word)}”` : word,
  );
}
