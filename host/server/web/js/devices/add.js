// Finding new devices, and pairing with those that ask for it.

import { send } from "../host/api.js";
import { card, hint, row } from "../ui/cards.js";
import { VERBATIM, button, field, form, input, select } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { count, words } from "../ui/format.js";
import { plain } from "../ui/plain.js";
import { sheet } from "../ui/sheet.js";

const ADDRESS = { ...VERBATIM, inputmode: "url", placeholder: "192.168.1.20" };
const POLL_MS = 1000;
const MOST_POLLS = 60;
// A scan has 15 seconds, and pairing ends with one.
const SLOW = { patience: 60_000 };

/** @param {string[]} pairable The packages that can pair. */
export function addDevices(pairable) {
  void sheet("Add devices", (close) => {
    const address = input(ADDRESS);
    const results = h("div", { role: "status" });
    async function scan() {
      fill(results, hint("Looking…"));
      /** @type {Promise<Api.Scan>} */
      const scanning = send(
        "POST",
        "/device-scans",
        { at: address.value.trim() || undefined },
        SLOW,
      );
      const { reports } = await scanning.finally(() => fill(results));
      const rows = reports.map(({ manager, found, error }) =>
        row({
          title: words(manager),
          detail: error ? plain(error.message) : `Found ${count(found, "device")}`,
        }),
      );
      fill(
        results,
        rows.length > 0 ? card(rows) : hint("No installed package can look for devices."),
      );
    }
    const pair = () => {
      close();
      void pairWith(pairable);
    };
    return [
      card(
        row({
          icon: "search",
          title: "Find hubs and brands",
          detail: "Jarvis looks on your network, and sets up what each one needs.",
          open: "#first-run?step=hubs",
        }),
      ),
      form(
        "Scan",
        scan,
        field(
          "Address",
          address,
          "For brands that are set up already. Leave it empty to scan the whole network.",
        ),
        results,
      ),
      pairable.length > 0 && button("Pair a hub or TV", pair),
      h("a", { class: "button plain", href: "#pantry" }, "Find more brands in the Pantry"),
    ];
  });
}

/**
 * Resolves when its sheet closes, paired or not.
 * @param {string} packageName
 * @param {string} [address]
 */
export const pairHub = (packageName, address) => pairWith([packageName], address);

/**
 * @param {string[]} pairable
 * @param {string} [found] Its address, where that is known.
 */
function pairWith(pairable, found) {
  return sheet("Pair a hub or TV", (close, signal) => {
    const kind = select(pairable.map((name) => [name, words(name)]));
    const address = input({ ...ADDRESS, required: true, value: found });
    const code = input({ inputmode: "numeric", autocomplete: "one-time-code" });
    const codeField = field("Code", code);
    codeField.hidden = true;
    const progress = h("p", { role: "status" });

    async function pair() {
      const body = {
        package: kind.value,
        address: address.value.trim(),
        code: code.value.trim() || undefined,
      };
      code.value = "";
      for (let polls = 0; polls < MOST_POLLS; polls++) {
        if (signal.aborted) return;
        /** @type {Api.Pairing} */
        const { step, message } = await send("POST", "/device-pairings", body, SLOW);
        progress.textContent = plain(message);
        codeField.hidden = step !== "code";
        if (step === "code") return code.focus();
        if (step === "paired") {
          close();
          return toast(plain(message) || "Paired.");
        }
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      }
      throw new Error("The device did not agree in time. Try again.");
    }
    return form("Pair", pair, field("Kind", kind), field("Address", address), progress, codeField);
  });
}
