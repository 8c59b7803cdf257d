// A package's README and release notes, as formatted text.

import { h, webAddress } from "../ui/dom.js";
import { words } from "../ui/format.js";
import { plain } from "../ui/plain.js";

/** @import { Child } from "../ui/dom.js" */

const KEPT = /^(p|ul|ol|li|em|strong|del|code|pre|blockquote|br|hr|table|thead|tbody|tr|th|td)$/;
const COMMAND = /(?<=^\s*|[$|] )jarvis .*/m;

/**
 * As `plain`, which knows what a setting is called only once its package is installed.
 * @param {string} text
 */
export const worded = (text) =>
  plain(text)
    .replace(/(?<=in its setting) [A-Z0-9_]+$/, "s")
    .replace(/\b[A-Z][A-Z0-9]*(_[A-Z0-9]+)+\b/g, (key) => `“${words(key).toLowerCase()}”`);

/**
 * The host has made it safe. Even so it is only parsed, which runs and loads nothing, and the
 * page gets new elements with no attributes of the package's choosing.
 * @param {string} html
 */
export function readmeView(html) {
  const { body } = new DOMParser().parseFromString(html, "text/html");
  // Its title is the screen's.
  if (body.firstElementChild?.localName === "h2") body.firstElementChild.remove();
  return h("div", { class: "card padded prose" }, contents(body));
}

/** @type {(element: Element) => Child[]} */
function contents(element) {
  const nodes = [...element.childNodes];
  if (!nodes.some(commandIn)) return nodes.flatMap(rebuilt);
  // Advice for a terminal is reworded by the sentence, which costs it its formatting.
  const text = nodes.map((node) => (commandIn(node) ? `\`${commandIn(node)}\`` : node.textContent));
  return [worded(text.join(""))];
}

/** @param {Node} node */
const commandIn = (node) => node.nodeName === "CODE" && COMMAND.exec(node.textContent ?? "")?.[0];

/** @type {(node: Node) => Child[]} */
function rebuilt(node) {
  if (node instanceof Text) return [worded(node.data)];
  if (!(node instanceof Element)) return [];
  const tag = node.localName;
  // The app has buttons for what such a block would have people type.
  if (tag === "pre" && [...node.childNodes].some(commandIn)) return [];
  const href = tag === "a" && webAddress(node.getAttribute("href"));
  if (href) return [h("a", { href, target: "_blank", rel: "noopener" }, contents(node))];
  if (/^h\d$/.test(tag)) return [h("h3", {}, contents(node))];
  if (!KEPT.test(tag)) return contents(node);
  return [h(/** @type {keyof HTMLElementTagNameMap} */ (tag), {}, contents(node))];
}

/**
 * Release notes come as Markdown, and are little more than paragraphs and lists.
 * @param {string} markdown
 */
export function notesView(markdown) {
  const element = h("div", { class: "prose" });
  for (const block of markdown.trim().split(/\n\s*\n|\n(?=\s*[-*+] |#)/)) {
    const text = worded(block.replace(/^\s*([-*+]|#+) /, ""))
      .replace(/!?\[([^\]]*)\]\([^)]*\)/g, "$1")
      .replace(/(\*\*|\*|`|~~)(\S.*?)\1/gs, "$2");
    if (!/^\s*[-*+] /.test(block)) element.append(h("p", {}, text));
    else if (element.lastChild?.nodeName === "UL") element.lastChild.appendChild(h("li", {}, text));
    else element.append(h("ul", {}, h("li", {}, text)));
  }
  return element;
}
