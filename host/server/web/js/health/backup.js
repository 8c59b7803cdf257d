// A copy of the home, to keep on the phone.

import { request, sealed } from "../host/api.js";
import { notice } from "../ui/cards.js";
import { field, form, input } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { sheet } from "../ui/sheet.js";

const MADE_WITHIN_MS = 180_000;
/** A browser may ask where to put a file before it reads it. */
const OFFERED_FOR_MS = 600_000;

export function backUp() {
  const secret = () => input({ type: "password", required: true, autocomplete: "new-password" });
  const [passphrase, again] = [secret(), secret()];
  void sheet("Download a backup", (close) => {
    async function submit() {
      if (passphrase.value !== again.value)
        throw new Error("The two passphrases differ. Type them again.");
      await download(passphrase.value);
      close();
      toast("The backup is made. Look for it in your downloads.");
    }
    return form(
      "Download",
      submit,
      h("p", {}, "It holds the home’s settings and passwords, so a passphrase locks it."),
      notice(
        "warn",
        "Keep the passphrase somewhere safe",
        "Without it the backup can’t be opened, by you or by anyone.",
      ),
      field("Passphrase", passphrase),
      field("Passphrase again", again),
    );
  });
}

/** @param {string} passphrase */
async function download(passphrase) {
  const response = await request("POST", "/backups", {
    body: await sealed({ passphrase }),
    accept: "application/octet-stream",
    signal: AbortSignal.timeout(MADE_WITHIN_MS),
  });
  const file = await response.blob().catch(() => {
    throw new Error("The download was cut short. Try again.");
  });
  const href = URL.createObjectURL(file);
  h("a", { href, download: `jarvis-${new Date().toLocaleDateString("sv")}.backup` }).click();
  setTimeout(() => URL.revokeObjectURL(href), OFFERED_FOR_MS);
}
