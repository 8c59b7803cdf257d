// Renaming, moving and hiding a device.

import { path, send } from "../host/api.js";
import { hint } from "../ui/cards.js";
import { button, field, form, input } from "../ui/controls.js";
import { toast } from "../ui/feedback.js";
import { roomField } from "../ui/rooms.js";
import { sheet } from "../ui/sheet.js";

const EDITABLE = /** @type {const} */ (["name", "area", "floor", "aliases", "hidden"]);

/**
 * Resolves when its sheet closes.
 * @param {Api.Device} device
 */
export function editDevice(device) {
  const name = input({ value: device.name, required: true, maxlength: 100 });
  const room = roomField("Room", device.area, device.area ? "The one it came with" : "No room");
  const floor = input({ value: device.floor, maxlength: 100 });
  const aliases = input({ value: device.aliases?.join(", ") });

  /** Only what was touched, so that the rest keeps following the device's own app. */
  function edits() {
    const edited = (/** @type {HTMLInputElement} */ box) =>
      box.value === box.defaultValue ? undefined : box.value.trim();
    return {
      name: edited(name),
      area: room.chosen() === (device.area ?? "") ? undefined : room.chosen(),
      floor: edited(floor),
      aliases: edited(aliases)
        ?.split(",")
        .map((alias) => alias.trim())
        .filter(Boolean),
    };
  }

  /** @type {(changes: object) => Promise<Api.Device>} */
  const change = (changes) => send("PATCH", path`/devices/${device.id}`, changes);

  return sheet(`Edit ${device.name}`, (close) => {
    const save = (/** @type {object} */ more) => change({ ...edits(), ...more }).then(close);
    async function hide() {
      await save({ hidden: true });
      toast(`${device.name} is hidden.`, () => change({ hidden: false }));
    }
    async function reset() {
      const after = await change({ reset: true });
      close();
      const lost = EDITABLE.filter((key) => String(after[key]) !== String(device[key]));
      const before = Object.fromEntries(lost.map((key) => [key, device[key]]));
      toast(`${after.name} is as it came.`, () => change(before));
    }
    return [
      device.hidden && hint("It is hidden, so Jarvis leaves it out when you speak."),
      device.hidden && button("Show it again", () => save({ hidden: false })),
      form(
        "Save",
        () => save({}),
        field("Name", name),
        room.element,
        field("Floor", floor),
        field("Also called", aliases, "Other names that you say, with commas between them."),
      ),
      !device.hidden && button("Hide it from Jarvis", hide),
      button("Undo all my edits", reset, "plain"),
    ];
  });
}
