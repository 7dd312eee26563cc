// Helpers for the document. Text goes in only as text, so a name or a reason can never become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Text as nodes. A browser would part a minus sign from its dollars at the end of a line, so each amount is held whole. */
export const unbroken = (text) =>
  text.split(/([−+-]\$[\d,.]*\d)/).map((part, index) => (index % 2 ? element("span", { className: "amount" }, part) : part));

/** Change an element's text only if it differs, as a screen reader repeats a live region that is rewritten. */
export function setText(target, text, tone) {
  if (target.textContent !== text) target.replaceChildren(...unbroken(text));
  if (tone !== undefined) target.className = tone;
}

/** Show text in an element, and hide the element while there is none. */
export function setNote(target, text, tone) {
  setText(target, text ?? "", tone);
  target.hidden = !text;
}

/** Show a reason with its clause. */
export function setReason(target, { reason, rule }, tone = "") {
  const clause = rule ? ` ${rule}` : "";
  target.className = tone;
  if (target.textContent === reason + clause) return;
  target.replaceChildren(...unbroken(reason), ...(rule ? [" ", element("span", { className: "rule" }, rule)] : []));
}

export function setLines(list, lines) {
  list.replaceChildren(...lines.map((line) => element("li", {}, ...unbroken(line))));
}

/** Fill a description list from [term, value] pairs, leaving out those with no value. */
export function setFigures(list, pairs) {
  const known = pairs.filter(([, value]) => value);
  list.replaceChildren(...known.map(([term, value]) => element("div", {}, element("dt", {}, term), element("dd", {}, value))));
  list.hidden = !known.length;
}

/** Dim a button but leave it focusable, as `disabled` would drop the keyboard's place. */
export function setUsable(button, usable) {
  button.setAttribute("aria-disabled", String(!usable));
}

export const isUsable = (button) => button.getAttribute("aria-disabled") !== "true";
