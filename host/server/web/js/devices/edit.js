// Renaming, moving and hiding a device.

import { path, send } from "../host/api.js";
import { card, row } from "../ui/cards.js";
import { button, field, form, input, toggle } from "../ui/controls.js";
import { sheet } from "../ui/sheet.js";

/** @param {Api.Device} device */
export function editDevice(device) {
  const name = input({ value: device.name, required: true });
  const area = input({ value: device.area });
  const floor = input({ value: device.floor });
  const aliases = input({ value: device.aliases?.join(", ") });
  let { hidden } = device;

  /** Only what was touched, so that the rest keeps following the device's own app. */
  function edits() {
    const edited = (/** @type {HTMLInputElement} */ box) =>
      box.value === box.defaultValue ? undefined : box.value.trim();
    return {
      name: edited(name),
      area: edited(area),
      floor: edited(floor),
      aliases: edited(aliases)
        ?.split(",")
        .map((alias) => alias.trim())
        .filter(Boolean),
      hidden: hidden === device.hidden ? undefined : hidden,
    };
  }

  void sheet(`Edit ${device.name}`, (close) => {
    const save = (/** @type {object} */ changes) =>
      send("PATCH", path`/devices/${device.id}`, changes).then(close);
    const hide = toggle("Hidden", hidden, (isOn) => (hidden = isOn));
    return [
      form(
        "Save",
        () => save(edits()),
        field("Name", name),
        field("Room", area),
        field("Floor", floor),
        field("Also called", aliases, "Other names that you say, with commas between them."),
        card(
          row({ title: "Hidden", detail: "Jarvis leaves it out when you speak.", controls: hide }),
        ),
      ),
      button("Undo all my edits", () => save({ reset: true }), "plain"),
    ];
  });
}
