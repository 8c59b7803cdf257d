// A QR code, drawn from the rows of modules that the host gives.

/** The margin that a camera needs, in modules. */
const QUIET = 4;

/** @param {string[]} rows Of `0` and `1`. */
export function qrCode(rows) {
  const namespace = "http://www.w3.org/2000/svg";
  const side = rows.length + 2 * QUIET;
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", `${-QUIET} ${-QUIET} ${side} ${side}`);
  svg.setAttribute("class", "qr");
  svg.setAttribute("role", "img");
  svg.setAttribute("aria-label", "The invitation’s QR code");
  const runs = rows.flatMap((row, y) =>
    [...row.matchAll(/1+/g)].map(({ index, 0: run }) => `M${index} ${y}h${run.length}v1H${index}z`),
  );
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", runs.join(""));
  return svg;
}
