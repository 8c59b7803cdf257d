// Starts the app: the pairing screen, or everything else.

import { stayConnected } from "./host/events.js";
import { followHome } from "./host/home.js";
import { keepForOffline } from "./host/offline.js";
import { restore } from "./host/session.js";
import { secretIn } from "./pairing/link.js";
import { pairingScreen } from "./pairing/screen.js";
import { keepInSync } from "./settings/sync.js";
import { showShell } from "./shell.js";
import { empty } from "./ui/cards.js";
import { fill, h } from "./ui/dom.js";
import { explain } from "./ui/format.js";

const app = /** @type {HTMLElement} */ (document.getElementById("app"));

async function enter() {
  await followHome();
  showShell(app);
  keepInSync();
  void stayConnected();
}

async function start() {
  const secret = secretIn(location.hash);
  if (location.hash.startsWith("#pair=")) history.replaceState(null, "", "/");
  window.addEventListener(
    "hashchange",
    () => location.hash.startsWith("#pair=") && location.reload(),
  );
  if (!window.isSecureContext) {
    throw new Error("It needs an https:// address. Open the link in your invitation.");
  }
  void keepForOffline();
  const previous = await restore();
  if (previous && !secret) await enter();
  else fill(app, pairingScreen(secret, previous?.token, enter));
}

start().catch((error) => {
  fill(
    app,
    h("main", { class: "welcome" }, empty("warning", "Jarvis can’t start here", explain(error))),
  );
});
