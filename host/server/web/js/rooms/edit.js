// Moving and removing a satellite.

import { HostError, path, send } from "../host/api.js";
import { hint } from "../ui/cards.js";
import { button, form } from "../ui/controls.js";
import { roomField } from "../ui/rooms.js";
import { confirm, sheet } from "../ui/sheet.js";
import { changeKey } from "./add.js";

/** @param {Api.Satellite} satellite */
export function editSatellite(satellite) {
  const route = path`/satellites/${satellite.address}`;
  return sheet(`Satellite in ${satellite.room}`, (close) => {
    const room = roomField("Room", satellite.room);
    const move = () => send("PATCH", route, { room: room.chosen() }).then(close);
    async function remove() {
      await send("DELETE", route).catch((error) => {
        if (!(error instanceof HostError && error.code === "not-found")) throw error;
      });
      close();
    }
    const question = {
      title: "Remove this satellite?",
      text: "Jarvis stops listening through it and forgets its key. To add it again, you will need the key.",
      verb: "Remove",
    };
    function rekey() {
      close();
      void changeKey(satellite);
    }
    return [
      hint(satellite.address),
      form("Move", move, room.element),
      button("Change its key", rekey),
      button("Remove", () => confirm(question, remove), "destructive"),
    ];
  });
}
