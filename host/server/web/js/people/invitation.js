// Inviting a phone, and waiting for it to join.

import { get, sendSealed } from "../host/api.js";
import { on } from "../host/events.js";
import { isOwner } from "../host/session.js";
import { preview, secretIn } from "../pairing/link.js";
import { buttons, hint, notice } from "../ui/cards.js";
import { VERBATIM, button, field, form, input } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { toast } from "../ui/feedback.js";
import { countdown } from "../ui/format.js";
import { sheet } from "../ui/sheet.js";
import { qrCode } from "./code.js";
import { roleField, whose } from "./roles.js";

/** @typedef {Api.Invitation & { ends: number }} Made */

export function inviteSomeone() {
  const [name, role] = [input({ required: true, maxlength: 60 }), roleField("member")];
  void sheet("Invite someone", (close) => {
    async function submit() {
      const wanted = name.value.trim();
      // They would share that person's reminders and settings.
      const namesake = await personCalled(wanted);
      if (namesake && (await hasPhone(namesake.name)))
        throw new Error(
          `${namesake.name} is here already. Use another name, or tap theirs to add a phone.`,
        );
      await invite({ person: namesake?.name ?? wanted, role: role.chosen() });
      close();
    }
    return form("Make an invitation", submit, field("Their name", name), role.element);
  });
}

/** @param {string} name */
async function personCalled(name) {
  const { people } = /** @type {Api.People} */ (await get("/people"));
  return people.find((person) => person.name.toLowerCase() === name.toLowerCase());
}

/** @param {string} name */
async function hasPhone(name) {
  const { clients } = /** @type {Api.Clients} */ (await get("/clients"));
  return clients.some(({ person }) => person === name);
}

/**
 * @param {Api.Invitee} invitee
 * @returns {Promise<Made>}
 */
async function make(invitee) {
  const asked = Date.now();
  /** @type {Api.Invitation} */
  const invitation = await sendSealed("/invitations", invitee);
  return { ...invitation, ends: asked + invitation.seconds * 1000 };
}

/**
 * Resolves once the invitation is on the screen.
 * @param {Api.Invitee} invitee
 * @param {string} [how] What to do with it.
 */
export async function invite(invitee, how = "Scan this with the other phone’s camera.") {
  let made = await make(invitee);
  void sheet(`Invitation for ${invitee.person}`, (close, signal) => {
    const [body, left] = [h("div", { class: "stack" }), h("span", { role: "timer" })];
    const secondsLeft = () => Math.ceil((made.ends - Date.now()) / 1000);

    function draw() {
      const terms = hint(`That phone will be ${whose(invitee)}. This works once, for `, left, ".");
      fill(body, h("p", {}, how), qrCode(made.code), terms, passOn(made.link));
      tick();
    }
    async function renew() {
      made = await make(invitee);
      draw();
    }
    function tick() {
      if (secondsLeft() > 0) fill(left, `${countdown(secondsLeft())} more`);
      else if (body.contains(left))
        fill(
          body,
          notice("warn", "This invitation has run out", "Each works for only a few minutes."),
          button("Make a new one", renew, "primary"),
        );
    }
    async function closeIfSpent() {
      if (secondsLeft() <= 0 || (await preview(secretIn(made.link) ?? ""))) return;
      const isRemoved = isOwner() && !(await personCalled(invitee.person));
      if (signal.aborted) return;
      close();
      toast(`${invitee.person}${isRemoved ? " has been removed" : "’s phone has joined"}.`);
    }

    for (const kind of /** @type {const} */ (["clients-changed", "hello"]))
      on(kind, () => closeIfSpent().catch(() => null), signal);
    const clock = setInterval(tick, 500);
    signal.addEventListener("abort", () => clearInterval(clock));
    draw();
    return body;
  });
}

/** @param {string} url */
function passOn(url) {
  const link = input({ ...VERBATIM, readonly: true, value: url, focus: () => link.select() });
  const copier = button("Copy the link", async () => {
    await navigator.clipboard.writeText(url).catch(() => {
      throw new Error("This browser won’t copy it. Press and hold the link instead.");
    });
    fill(copier, "Copied");
  });
  // It fails whenever someone thinks better of it.
  const share = () => navigator.share({ url }).catch(() => null);
  return h(
    "div",
    { class: "stack" },
    field("Link", link),
    buttons(copier, "share" in navigator && button("Share", share)),
  );
}
