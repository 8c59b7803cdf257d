// A package's OAuth sign-in.

import { path, send } from "../host/api.js";
import { badge, hint, row } from "../ui/cards.js";
import { action, button } from "../ui/controls.js";
import { h, webAddress } from "../ui/dom.js";
import { listed, words } from "../ui/format.js";
import { sheet } from "../ui/sheet.js";
import { sealedHint } from "./editor.js";

/**
 * @param {string} owner The package.
 * @param {Api.SignIn} signIn
 * @param {() => unknown} refresh
 */
export function signInRow(owner, signIn, refresh) {
  const title = `${words(signIn.provider)} account`;
  const open = () => void sheet(title, (close) => prompt(owner, signIn, close)).then(refresh);
  if (signIn.state === "signed-in") return row({ title, note: badge("Signed in", "good"), open });
  const isExpired = signIn.state === "expired";
  return row({
    title,
    detail: isExpired ? "The sign-in has expired." : "Not signed in",
    controls: action(
      { class: "button small primary" },
      open,
      isExpired ? "Sign in again" : "Sign in",
    ),
  });
}

/**
 * @param {string} owner
 * @param {Api.SignIn} signIn
 * @param {() => void} close
 */
function prompt(
  owner,
  { provider, host, scopes, state, shared_with, can_share, sealed_to },
  close,
) {
  const route = path`/oauth/${owner}`;
  async function start() {
    /** @type {{ url: string }} */
    const { url } = await send("POST", route);
    const page = webAddress(url);
    if (!page) throw new Error("The package’s sign-in address is not a web page.");
    location.assign(page);
  }
  const facts = [
    h(
      "p",
      {},
      `${words(owner)} ${state === "signed-in" ? "has" : "asks for"} access to your ${words(provider)} account at `,
      h("strong", {}, host),
      ".",
    ),
    scopes.length > 0 && hint(`Access: ${listed(scopes)}.`),
    sealedHint("the token", sealed_to),
    shared_with.length > 0 &&
      hint(`This sign-in is shared with ${listed(shared_with.map(words))}.`),
  ];
  if (state === "signed-in")
    return [...facts, button("Sign out", () => send("DELETE", route).then(close), "destructive")];
  return [
    ...facts,
    can_share &&
      button(`Use my sign-in from ${words(can_share)}`, () =>
        send("POST", `${route}/share`).then(close),
      ),
    button(`Continue to ${host}`, start, "primary"),
  ];
}
