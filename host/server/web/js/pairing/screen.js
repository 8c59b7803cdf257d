// The first screen: turns a pairing link into this phone's credential.

import { request } from "../host/api.js";
import { deriveKeys } from "../host/crypto.js";
import { begin, wasJustUnpaired } from "../host/session.js";
import { notice } from "../ui/cards.js";
import { VERBATIM, field, form, input } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { usesOwnAuthority } from "./certificate.js";

/** @param {string} link */
export const secretIn = (link) => /#pair=([\w-]{43})\s*$/.exec(link)?.[1];

/**
 * @param {string | undefined} scanned The secret in the link that opened the app.
 * @param {string | undefined} previous The token that this phone had until now.
 * @param {() => void} enter
 */
export function pairingScreen(scanned, previous, enter) {
  const link = input({
    ...VERBATIM,
    required: true,
    inputmode: "url",
    placeholder: "https://…/#pair=…",
  });
  const name = input({ required: true, maxlength: 60, value: likelyName() });

  async function pair() {
    const secret = scanned ?? secretIn(link.value);
    if (!secret)
      throw new Error("That is not a whole pairing link. Copy all of it, up to the last letter.");
    const { proof, key } = await deriveKeys(secret);
    const response = await request("POST", "/pair", {
      body: { proof, name: name.value.trim() },
      token: "",
    });
    const { token, client } = await response.json();
    await begin({ token, client, key });
    if (previous) await request("DELETE", "/me", { token: previous }).catch(() => null);
    history.replaceState(null, "", (await usesOwnAuthority()) ? "#certificate" : "#talk");
    enter();
  }

  const instructions = scanned
    ? ["Give this phone a name, so that you can tell it from the others."]
    : [
        "Run ",
        h("code", {}, "jarvis pair"),
        " on the computer where Jarvis lives, then scan its code with your camera.",
      ];
  return h(
    "main",
    { class: "welcome" },
    h(
      "div",
      { class: "brand" },
      h("img", { src: "/icons/icon.svg", alt: "", width: 88, height: 88 }),
      h("h1", {}, "Welcome to Jarvis"),
      h("p", {}, instructions),
    ),
    wasJustUnpaired() &&
      notice("warn", "This phone was unpaired", "It needs a new code to get back in."),
    form(
      "Pair this phone",
      pair,
      !scanned && field("Or paste the link", link),
      field("Name of this phone", name),
    ),
  );
}

function likelyName() {
  const kind = /iPhone|iPad|Android/.exec(navigator.userAgent)?.[0];
  return kind === "Android" ? "Android phone" : (kind ?? "Browser");
}
