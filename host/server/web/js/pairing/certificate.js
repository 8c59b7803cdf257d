// The guide to trusting the home's certificate, and to the home screen.

import { fromBase64 } from "../host/crypto.js";
import { credential, isOwner, isRestricted } from "../host/session.js";
import { invite } from "../people/invitation.js";
import { hint, section } from "../ui/cards.js";
import { button, field, select } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { live } from "../ui/live.js";

/** @import { Screen, Visit } from "../screens.js" */

const GUIDES = {
  "iPhone or iPad": {
    trust: [
      "Download it in Safari, and tap Allow.",
      "Open Settings, tap Profile Downloaded, then Install.",
      "In Settings, open General, About, Certificate Trust Settings, and turn it on.",
    ],
    keep: "In Safari, tap Share, then Add to Home Screen. The app there starts unpaired, so it needs a link of its own.",
  },
  Android: {
    trust: [
      "Download it. Android may say that it must be installed in Settings.",
      "In Settings, search for “CA certificate”, and tap Install anyway.",
      "Choose the file that you downloaded, then restart the browser.",
    ],
    keep: "In the browser’s menu, tap Add to Home screen.",
  },
  Computer: {
    trust: [
      "Download it.",
      "Import it as an authority in the browser’s certificate settings, or in Keychain Access on a Mac.",
      "Trust it for websites, then restart the browser.",
    ],
    keep: "Choose Install, or Add to Dock, in the browser’s menu.",
  },
};

export const usesOwnAuthority = () =>
  fetch("/ca.crt", { method: "HEAD" }).then(
    (response) => response.ok,
    () => false,
  );

/** The certificate's SHA-256, or null if the host has no authority of its own. */
async function fingerprint() {
  const response = await fetch("/ca.crt");
  if (!response.ok) return null;
  const file = await response.arrayBuffer();
  const pem = /-----BEGIN CERTIFICATE-----([^-]+)/.exec(new TextDecoder().decode(file))?.[1];
  const digest = new Uint8Array(
    await crypto.subtle.digest("SHA-256", pem ? fromBase64(pem) : file),
  );
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0").toUpperCase()).join(" ");
}

function likelyDevice() {
  const { userAgent, maxTouchPoints } = navigator;
  if (userAgent.includes("Android")) return "Android";
  // An iPad calls itself a Mac.
  return /iPhone|Mac/.test(userAgent) && maxTouchPoints > 0 ? "iPhone or iPad" : "Computer";
}

function secondLink() {
  const { person, role } = credential().client;
  if (isOwner() && !person) return hint("To get one, first say whose this phone is, in People.");
  if (isRestricted() || !person) return hint("Ask an owner for another invitation.");
  const how = "Copy the link, open Jarvis from the home screen, and paste it there.";
  return button("Get a link for it", () => invite({ person, role }, how));
}

/**
 * @param {string | null} digest
 * @param {string} next The screen that comes after it.
 */
function guide(digest, next) {
  const device = select(
    Object.keys(GUIDES).map((name) => [name]),
    likelyDevice(),
  );
  const steps = h("div", { class: "flow" });
  function draw() {
    const { trust, keep } = GUIDES[/** @type {keyof typeof GUIDES} */ (device.value)];
    fill(
      steps,
      digest &&
        section(
          "Trust your home’s certificate",
          h(
            "div",
            { class: "card padded stack" },
            h(
              "p",
              {},
              "This ends the browser’s warnings. It can vouch only for Jarvis’s own names and addresses.",
            ),
            h(
              "ol",
              { class: "steps" },
              trust.map((step) => h("li", {}, step)),
            ),
            h("a", { class: "button primary", href: "/ca.crt" }, "Download the certificate"),
            hint(
              "Before you trust it, check that the SHA-256 in its details matches this one, and the one on this screen of a phone that is set up already. For the home’s first phone, it was shown with the pairing code.",
            ),
            h("code", { class: "fingerprint" }, digest),
          ),
        ),
      section(
        "Add Jarvis to your home screen",
        h(
          "div",
          { class: "card padded stack" },
          h("p", {}, keep),
          device.value === "iPhone or iPad" && secondLink(),
        ),
      ),
    );
  }
  device.addEventListener("change", draw);
  draw();
  return [field("Steps for", device), steps, h("a", { class: "button", href: `#${next}` }, "Done")];
}

/** @type {(visit: Visit) => Screen} */
export const certificateScreen = ({ signal, query }) => ({
  title: "Set up this phone",
  body: live({
    signal,
    follows: [],
    load: fingerprint,
    draw: (digest) => guide(digest, query.get("then") ?? "more"),
  }).element,
});
