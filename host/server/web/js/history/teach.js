// Teaching Jarvis a phrase, or another name for a device.

import { get, path, send } from "../host/api.js";
import { card, empty, row, section } from "../ui/cards.js";
import { field, form, iconButton, input, select } from "../ui/controls.js";
import { toast } from "../ui/feedback.js";
import { live } from "../ui/live.js";
import { sheet } from "../ui/sheet.js";
import { steady } from "../ui/steady.js";

/** @type {(phrase: string, means?: string | null) => Promise<unknown>} */
const setPhrase = (phrase, means) => send("POST", "/phrases", { phrase, means });

/** @type {() => Promise<Api.Phrases>} */
const phrases = () => get("/phrases");

const bare = (/** @type {string} */ text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/**
 * @param {string} phrase
 * @param {string} means
 */
async function teachPhrase(phrase, means) {
  const before = (await phrases()).phrases.find((known) => bare(known.phrase) === bare(phrase));
  await setPhrase(phrase, means);
  // The same meaning is there already only if an earlier try got no answer.
  const earlier = before?.means === means ? undefined : before?.means;
  toast(`“${phrase}” now means “${means}”.`, () => setPhrase(phrase, earlier));
}

/**
 * @param {string} alias
 * @param {Api.Device} device
 */
async function teachAlias(alias, { id, name, aliases }) {
  const edit = (/** @type {object} */ change) => send("PATCH", path`/devices/${id}`, change);
  await edit({ add_alias: alias });
  const isNew = !aliases?.some((known) => bare(known) === bare(alias));
  const undo = () => edit({ remove_alias: alias });
  toast(`${name} now answers to “${alias}”.`, isNew ? undo : undefined);
}

/** @param {Api.Device} device */
const placed = ({ name, area }) => (area && !name.includes(area) ? `${name} (${area})` : name);

/**
 * @param {string} heard
 * @param {Api.Lesson[]} lessons
 * @param {Api.Device[]} devices
 * @param {() => void} done
 */
export function teaching(heard, lessons, devices, done) {
  const offers = lessons.map((lesson) => {
    if (lesson.kind === "phrase") {
      const open = () => teachPhrase(lesson.phrase, lesson.means).then(done);
      return row({ icon: "check", title: `It means “${lesson.means}”`, open });
    }
    const device = devices.find(({ id }) => id === lesson.device);
    if (!device) return null;
    const open = () => teachAlias(lesson.alias, device).then(done);
    return row({ icon: "check", title: `“${lesson.alias}” is ${placed(device)}`, open });
  });
  const name =
    lessons.find((lesson) => lesson.kind === "alias")?.alias ??
    /.*\b(?:the|my) (.+?)(?: on| off)?[.?!]*$/i.exec(heard)?.[1];
  return section(
    lessons.length > 0 ? "Teach Jarvis with a tap" : "Teach Jarvis",
    card(
      offers,
      row({ icon: "edit", title: "Type what it meant", open: () => typeMeaning(heard, done) }),
      devices.length > 0 &&
        row({
          icon: "light",
          title: "Pick the device it meant",
          open: () => pickDevice(name, devices, done),
        }),
    ),
  );
}

/**
 * @param {string} heard
 * @param {() => void} done
 */
function typeMeaning(heard, done) {
  const [phrase, means] = [input({ required: true, value: heard }), input({ required: true })];
  void sheet("What it meant", (close) =>
    form(
      "Teach it",
      () => teachPhrase(phrase.value.trim(), means.value.trim()).then(close).then(done),
      field("When someone says", phrase),
      field("It means", means, "In words that Jarvis understands already."),
    ),
  );
}

/**
 * @param {string | undefined} name What the device seems to have been called.
 * @param {Api.Device[]} devices
 * @param {() => void} done
 */
function pickDevice(name, devices, done) {
  const alias = input({ required: true, maxlength: 100, value: name });
  const sorted = [...devices].sort((one, other) => one.name.localeCompare(other.name));
  const choice = select([["", "Choose…"], ...sorted.map((device) => [device.id, placed(device)])]);
  choice.required = true;
  void sheet("The device it meant", (close) => {
    async function teach() {
      const device = devices.find(({ id }) => id === choice.value);
      if (device) await teachAlias(alias.value.trim(), device).then(close).then(done);
    }
    return form(
      "Teach it",
      teach,
      field("When someone says", alias, "Only the name, not the whole sentence."),
      field("They mean", choice),
    );
  });
}

/** @param {AbortSignal} signal */
export function taughtPhrases(signal) {
  /** @param {Api.Phrase} taught */
  function phraseRow({ phrase, means }) {
    async function forget() {
      // The next row slides under the finger before a second tap lands.
      steady(element);
      await setPhrase(phrase);
      toast(`Forgot “${phrase}”.`, () => setPhrase(phrase, means));
    }
    const controls = iconButton("trash", `Forget “${phrase}”`, forget);
    return row({ title: phrase, detail: `Means “${means}”`, controls });
  }
  /** @param {Api.Phrases} all */
  const draw = (all) =>
    all.phrases.length > 0
      ? card(all.phrases.map(phraseRow))
      : empty("talk", "No phrases yet", "Tap a request that was missed to teach what it means.");
  const { element } = live({ signal, follows: ["history-changed"], load: phrases, draw });
  return element;
}
