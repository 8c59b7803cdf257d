// The first screen: turns a pairing link into this phone's credential.

import { get, send } from "../host/api.js";
import { deriveKeys } from "../host/crypto.js";
import { begin, isOwner, wasJustUnpaired } from "../host/session.js";
import { MAY, whose } from "../people/roles.js";
import { hint, notice } from "../ui/cards.js";
import { VERBATIM, button, field, form, input } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { explain } from "../ui/format.js";
import { usesOwnAuthority } from "./certificate.js";
import { ifUnknown, preview, secretIn } from "./link.js";

/** @import { Children } from "../ui/dom.js" */
/** @typedef {{ client: Api.Client, isLastOwner: boolean }} Standing */

/**
 * @param {string | undefined} scanned The secret in the link that opened the app.
 * @param {string | undefined} previous The token that this phone had until now.
 * @param {() => Promise<void>} enter
 */
export function pairingScreen(scanned, previous, enter) {
  const [lead, step] = [h("p"), h("div", { class: "stack" })];
  /** @type {(text: string, ...content: Children[]) => void} */
  const show = (text, ...content) => {
    fill(lead, text);
    fill(step, ...content);
  };
  const keep = (style = "") => previous && button("Keep things as they are", enter, style);

  /** @param {Children} [news] */
  function askForLink(news) {
    show(
      "Ask an owner of this home for an invitation, then scan its code with your camera.",
      news,
      linkForm(look),
      !news &&
        hint(
          "Is this the home’s very first phone? Run ",
          h("code", {}, "jarvis pair"),
          " on the computer where Jarvis runs.",
        ),
    );
  }

  /** @param {string} secret */
  async function look(secret) {
    show("Checking the link…", h("div", { class: "skeleton", "aria-busy": true }));
    try {
      const [invited, now] = await Promise.all([preview(secret), standingOf(previous)]);
      const spent = notice("warn", "This link is used or too old", "Each works once, and briefly.");
      if (!now && !invited) return askForLink(spent);
      const paired = now && `This phone is paired already. It is ${whose(now.client)}.`;
      if (!invited) return show(paired ?? "", spent, keep("primary"));
      const pair = pairForm(invited, now?.client, async (names) => {
        await claim(secret, names, previous);
        await enter();
      });
      const isDemotion = now?.client.role === "owner" && invited.role !== "owner";
      if (isDemotion) pair.querySelector(".primary")?.classList.replace("primary", "destructive");
      show(
        paired ?? "You are invited.",
        notice("info", `This phone will be ${whose(invited)}`, `${MAY[invited.role]}.`),
        isDemotion && demotion(now),
        pair,
        now && keep(isDemotion ? "primary" : ""),
      );
    } catch (error) {
      const retry = button("Try again", () => look(secret), "primary");
      show("", notice("warn", "The link could not be checked", explain(error)), keep(), retry);
    }
  }

  const wasUnpaired = wasJustUnpaired();
  if (scanned) void look(scanned);
  else
    askForLink(
      wasUnpaired && notice("warn", "This phone was unpaired", "It needs a new invitation."),
    );
  const logo = h("img", { src: "/icons/icon.svg", alt: "", width: 88, height: 88 });
  const brand = h("div", { class: "brand" }, logo, h("h1", {}, "Welcome to Jarvis"), lead);
  return h("main", { class: "welcome", "aria-live": "polite" }, brand, step);
}

/**
 * What this phone is at the moment, which may not be what it remembers.
 * @param {string | undefined} token
 * @returns {Promise<Standing | null>}
 */
async function standingOf(token) {
  /** @type {<T>(route: string) => Promise<T>} */
  const ask = (route) => send("GET", route, undefined, { token });
  const me = /** @type {Api.Me | null} */ (token ? await ask("/me").catch(ifUnknown) : null);
  if (me?.client.role !== "owner") return me && { client: me.client, isLastOwner: false };
  const { clients } = /** @type {Api.Clients} */ (await ask("/clients"));
  const owners = clients.filter(({ kind, role }) => kind === "phone" && role === "owner");
  return { client: me.client, isLastOwner: owners.length === 1 };
}

/** @param {Standing} now */
const demotion = ({ isLastOwner }) =>
  notice(
    "warn",
    "It would stop being an owner’s phone",
    isLastOwner
      ? "No other phone is an owner’s, so none could change the set-up or invite anyone. If the link is for someone else, open it on their phone."
      : "Only another owner could undo that. If the link is for someone else, open it on their phone.",
  );

/** @param {(secret: string) => Promise<void>} look */
function linkForm(look) {
  const link = input({
    ...VERBATIM,
    required: true,
    inputmode: "url",
    placeholder: "https://…/#pair=…",
    input: () => secretIn(link.value) && submit(),
  });
  /** @returns {Promise<void>} */
  function submit() {
    const secret = secretIn(link.value);
    if (secret) return look(secret);
    throw new Error("That is not a whole pairing link. Copy all of it, up to the last letter.");
  }
  return form("Continue", submit, field("Or paste the link", link));
}

/**
 * @param {Api.Invited} invited
 * @param {Api.Client | undefined} now
 * @param {(names: { name: string, person?: string }) => Promise<void>} pair
 */
function pairForm(invited, now, pair) {
  const name = input({ required: true, maxlength: 60, value: now?.name ?? likelyName() });
  const isOwnerAgain = now?.role === "owner" && invited.role === "owner" && !invited.person;
  const person = input({ maxlength: 60, value: isOwnerAgain && now.person });
  return form(
    "Pair this phone",
    () => pair({ name: name.value.trim(), person: person.value.trim() || undefined }),
    !invited.person &&
      field("Your name", person, "So that your reminders and settings are your own."),
    field("Name of this phone", name),
  );
}

/**
 * Pairs, and sets the address of the screen to start on.
 * @param {string} secret
 * @param {{ name: string, person?: string }} names
 * @param {string | undefined} previous
 */
async function claim(secret, names, previous) {
  const { proof, key } = await deriveKeys(secret);
  /** @type {Api.Credential} */
  const { token, client } = await send("POST", "/pair", { proof, ...names }, { token: "" });
  await begin({ token, client, key });
  if (previous) await send("DELETE", "/me", undefined, { token: previous }).catch(() => null);
  const home = /** @type {Api.Home | null} */ (
    isOwner() ? await get("/home").catch(() => null) : null
  );
  const first = home?.is_new ? "first-run" : "talk";
  const hash = (await usesOwnAuthority()) ? `#certificate?then=${first}` : `#${first}`;
  history.replaceState(null, "", hash);
}

function likelyName() {
  const kind = /iPhone|iPad|Android/.exec(navigator.userAgent)?.[0];
  return kind === "Android" ? "Android phone" : (kind ?? "Browser");
}
