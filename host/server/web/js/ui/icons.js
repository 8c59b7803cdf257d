// Line drawings on a 24-unit grid.

const RING = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18z";

const PATHS = {
  add: "M12 5v14M5 12h14",
  alarm: "M12 6a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM12 10v3l2 2M3.5 6.5l3-3M20.5 6.5l-3-3",
  away: "M3 3l18 18M12 19h.01M8.5 15.5a5 5 0 0 1 5-1.3M5 12a10 10 0 0 1 4-2.4M19 12a10 10 0 0 0-4-2.4M2 8.5a15 15 0 0 1 3.5-2.3M22 8.5A15 15 0 0 0 11 5",
  back: "M15 5l-7 7 7 7",
  bell: "M6 16v-5a6 6 0 0 1 12 0v5l2 2H4zM10 21h4",
  blind: "M3 4h18M5 4v12h14V4M5 8h14M5 12h14M12 16v4",
  check: "M5 12.5l4.5 4.5L19 7.5",
  close: "M6 6l12 12M18 6L6 18",
  drop: "M12 3c4 4.5 6 7.7 6 11a6 6 0 0 1-12 0c0-3.3 2-6.5 6-11z",
  edit: "M4 20l1-5L16 4l4 4L9 19zM13.5 6.5l4 4",
  fan: "M12 12c-4-3-3-9 1-9s3 6-1 9c4.6-2 9.3 1.9 7.3 5.4S12.6 17 12 12c-.6 5-6.3 7.1-8.3 3.6S7.4 10 12 12z",
  forward: "M9 5l7 7-7 7",
  garage: "M3 20V9l9-5 9 5v11M7 20v-8h10v8M7 16h10",
  gauge: "M5 19a9 9 0 1 1 14 0M12 14l4-5",
  history: "M3.5 12a8.5 8.5 0 1 0 2.7-6.2L3.5 8.5M3.5 4v4.5H8M12 8v4.5l3 1.5",
  home: "M4 11l8-7 8 7v8a1 1 0 0 1-1 1h-4v-6H9v6H5a1 1 0 0 1-1-1z",
  key: "M8 11a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM11.3 12.3L20 3.5M16.5 7l3 3",
  light: "M9.5 21h5M9 17.5h6v-1c0-2 3-3.2 3-7.5a6 6 0 0 0-12 0c0 4.3 3 5.5 3 7.5z",
  list: "M9 6h11M9 12h11M9 18h11M4.5 6h.01M4.5 12h.01M4.5 18h.01",
  lock: "M6 11h12a1 1 0 0 1 1 1v7a1 1 0 0 1-1 1H6a1 1 0 0 1-1-1v-7a1 1 0 0 1 1-1zM8 11V8a4 4 0 0 1 8 0v3",
  microphone:
    "M12 3a3 3 0 0 0-3 3v5a3 3 0 0 0 6 0V6a3 3 0 0 0-3-3zM5.5 11a6.5 6.5 0 0 0 13 0M12 17.5V21",
  more: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z",
  next: "M6 6l9 6-9 6zM18 6v12",
  package: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
  pause: "M9 6v12M15 6v12",
  person: "M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM5 20c.5-3.3 3-5 7-5s6.5 1.7 7 5",
  phone: "M8 3h8a2 2 0 0 1 2 2v14a2 2 0 0 1-2 2H8a2 2 0 0 1-2-2V5a2 2 0 0 1 2-2zM11 18h2",
  place:
    "M12 21c4.5-4.2 7-7.6 7-11a7 7 0 0 0-14 0c0 3.4 2.5 6.8 7 11zM12 8a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  play: "M8 5.5l11 6.5-11 6.5z",
  plug: "M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4",
  previous: "M18 6l-9 6 9 6zM6 6v12",
  robot: `${RING}M12 7a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM7 15h10`,
  routine: "M13 3L5 13.5h6L11 21l8-10.5h-6z",
  scene: "M11 4l1.9 6.1L19 12l-6.1 1.9L11 20l-1.9-6.1L3 12l6.1-1.9zM19 3v4M17 5h4",
  screen: "M4 5h16a1 1 0 0 1 1 1v10a1 1 0 0 1-1 1H4a1 1 0 0 1-1-1V6a1 1 0 0 1 1-1zM8 20.5h8",
  search: "M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM16 16l4.5 4.5",
  send: "M12 19V5M6 11l6-6 6 6",
  settings:
    "M4 7h9M19 7h1M4 17h1M11 17h9M16 4a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM8 14a3 3 0 1 0 0 6 3 3 0 0 0 0-6z",
  shield: "M12 3l7.5 3v5.5c0 4.5-3 7.8-7.5 9.5-4.5-1.7-7.5-5-7.5-9.5V6zM9 12l2.2 2.2L15 10",
  speaker: "M4 9.5v5h3.5L12 19V5L7.5 9.5zM15.5 9a4 4 0 0 1 0 6M18 6a8 8 0 0 1 0 12",
  stop: "M7 7h10v10H7z",
  subtract: "M5 12h14",
  talk: "M4 10.5v3M8 7v10M12 3.5v17M16 8v8M20 10.5v3",
  thermometer: "M9.5 13.5v-8a2.5 2.5 0 0 1 5 0v8a4.2 4.2 0 1 1-5 0zM12 10v7",
  timer: "M12 6a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15zM12 10v3.5M9.5 2.5h5M17.5 8L19 6.5",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  unlock:
    "M6 11h12a1 1 0 0 1 1 1v7a1 1 0 0 1-1 1H6a1 1 0 0 1-1-1v-7a1 1 0 0 1 1-1zM8 11V7a4 4 0 0 1 7.7-1.5",
  warning: `${RING}M12 7.5V13M12 16.5h.01`,
  window: "M5 4h14v16H5zM12 4v16M5 12h14",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
