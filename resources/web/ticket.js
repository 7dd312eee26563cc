// The order ticket. It only writes the order as text: the host says what would happen, and whether it is final.

import { NOT_SENT, ask, isOnline, on } from "./connection.js";
import { byId, element, isUsable, setReason, setText, setUsable } from "./dom.js";
import { capitalised, count, typedPrice } from "./format.js";
import { recall, remember } from "./memory.js";
import { isBusy, onOutcome, request } from "./requests.js";

const TYPES = {
  MOC: { label: "MOC", priced: false, hint: "Market on Close: trades in the cross at any price." },
  LOC: { label: "LOC", priced: true, hint: "Limit on Close: in the cross, at your limit or better." },
  IO: { label: "IO", priced: true, hint: "Imbalance Only: offsets on-close orders in the cross." },
  LIMIT: { label: "Limit", priced: true, hint: "Limit: can trade now, at your limit or better." },
};
const TYPING_MS = 250;
const REFRESH_MS = 4000;
const DOUBLE_TAP_MS = 600;

const [form, shares, price, button, preview, outcome, dialog] =
  ["ticket", "shares", "price", "send", "preview", "outcome", "confirm"].map(byId);
let trading = false;
let submitting = false;
let circumstances = "";
let phase = "";
let latest = null;
let timer = 0;
let isEdited = false;
let round = null;
let cardSide = null;

const fields = () => ({ side: form.elements.side.value, kind: form.elements.kind.value, shares: shares.value, price: price.value });

/** The order as the host reads it, or "" while a field is empty. */
function orderText() {
  const { side, kind } = fields();
  const size = shares.value.replace(/\s/g, "");
  const limit = TYPES[kind].priced ? typedPrice(price.value) : null;
  if (!size || limit === "") return "";
  return `${side} ${/^\d{1,15}$/.test(size) ? count(Number(size)) : size} ${kind}${limit ? ` @ ${limit}` : ""}`;
}

function draw() {
  const { side, kind } = fields();
  const text = orderText();
  const answer = latest?.text === text ? latest : null;
  const busy = submitting || isBusy();
  form.dataset.side = dialog.dataset.side = side;
  price.disabled = !TYPES[kind].priced;
  price.placeholder = price.disabled ? "Any price" : "";
  setText(byId("type-hint"), TYPES[kind].hint);
  setText(button, busy && !dialog.open ? "Sending…" : capitalised(text || side));
  setUsable(button, Boolean(text) && isOnline() && !busy && answer?.ok !== false);
  if (!isOnline()) {
    setText(preview, busy ? "No answer yet. Once you are connected you will see whether it went in." : "Not connected. Your ticket is kept.", "muted");
  } else if (!text) {
    setText(preview, outcome.hidden ? `Enter shares${price.disabled ? "" : " and a price"} to see what will happen.` : "", "muted");
  } else if (answer) {
    const warning = answer.ok && answer.final ? " It cannot be cancelled." : "";
    setReason(preview, { reason: `If sent – ${answer.reason}${warning}`, rule: answer.rule }, answer.ok ? (answer.caution ? "accent" : "good") : "bad");
    // On a small phone the reason lies below the fold. Only an edit scrolls to it, never a refresh.
    if (isEdited && !answer.ok) preview.scrollIntoView({ block: "nearest" });
    isEdited = false;
  } else {
    setText(preview, "Checking…", "muted");
  }
}

async function fetchPreview(text) {
  const answer = await ask({ type: "preview", text }, (frame) => frame.type === "preview" && frame.text === text);
  if (answer) latest = answer;
  return answer;
}

function previewIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(async () => {
    if (!trading || !orderText()) return;
    previewIn(REFRESH_MS);
    if (!document.hidden) await fetchPreview(orderText());
    draw();
  }, delay);
}

function showOutcome(result) {
  outcome.hidden = false;
  setReason(outcome, result, result.done ? "good" : "bad");
  if (!result.done) outcome.scrollIntoView({ block: "nearest" });
}

async function submit(event) {
  event.preventDefault();
  const text = orderText();
  if (!text) return (shares.value.trim() ? price : shares).focus();
  if (!isUsable(button)) return;
  [submitting, outcome.hidden] = [true, true];
  draw();
  // A cut-off may have passed since the last preview.
  const answer = await fetchPreview(text);
  if (!answer) showOutcome({ done: false, reason: NOT_SENT });
  else if (answer.ok && trading && (!answer.final || (await confirmed(answer)))) await request({ type: "order", text });
  submitting = false;
  draw();
}

function confirmed(answer) {
  setText(byId("confirm-order"), capitalised(answer.text), `big ${dialog.dataset.side}`);
  setReason(byId("confirm-reason"), { reason: `If sent – ${answer.reason}`, rule: answer.rule }, "muted");
  dialog.returnValue = "";
  dialog.showModal();
  // The second half of a double tap on the ticket lands on the dialog, and is no answer to it.
  const allowAnswers = (allowed) => dialog.querySelectorAll("button").forEach((each) => setUsable(each, allowed));
  allowAnswers(false);
  setTimeout(allowAnswers, DOUBLE_TAP_MS, true);
  draw();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "send"), { once: true }));
}

function edited() {
  if (!TYPES[fields().kind].priced) price.value = "";
  remember({ ticket: { ...fields(), round } });
  previewIn(TYPING_MS);
  draw();
}

function restore(draft) {
  form.elements.side.value = draft?.side ?? cardSide ?? "buy";
  form.elements.kind.value = draft?.kind ?? "MOC";
  shares.value = draft?.shares ?? "";
  price.value = draft?.price ?? "";
}

function follow(state) {
  trading = state.stage === "round" && !state.closed;
  if (!trading) return dialog.close();
  if (round !== state.round.id) {
    // Each round has another card and another price.
    round = state.round.id;
    restore(recall("ticket")?.round === round ? recall("ticket") : null);
    outcome.hidden = true;
  }
  for (const radio of form.elements.kind) {
    const taken = state.types.includes(radio.value);
    radio.parentElement.classList.toggle("closed", !taken);
    radio.setAttribute("aria-label", TYPES[radio.value].label + (taken ? "" : ", not taken now"));
  }
  // An empty ticket moves off a type whose cut-off has just passed. One that is being filled in is left alone.
  if (state.phase !== phase && !shares.value && !state.types.includes(fields().kind)) {
    form.elements.kind.value = Object.keys(TYPES).find((kind) => state.types.includes(kind)) ?? fields().kind;
  }
  // What was said of an order when it went in may not hold in another phase.
  if (state.phase !== phase) outcome.hidden = true;
  phase = state.phase;
  const now = JSON.stringify([state.phase, state.cut_off, state.types, state.banner, state.news, state.orders.map(({ status }) => status)]);
  if (now !== circumstances) previewIn(0);
  circumstances = now;
  draw();
}

byId("types").append(...Object.entries(TYPES).map(([value, { label }]) =>
  element("label", {}, element("input", { type: "radio", name: "kind", value, defaultChecked: value === "MOC" }), element("span", {}, label))));

form.addEventListener("submit", submit);
form.addEventListener("input", () => {
  [outcome.hidden, isEdited] = [true, true];
  edited();
});
for (const [id, answer] of [["confirm-back", ""], ["confirm-send", "send"]]) {
  byId(id).addEventListener("click", () => isUsable(byId(id)) && dialog.close(answer));
}

onOutcome("order", (result) => {
  if (!trading) return;
  showOutcome(result);
  // With the size gone, a second tap cannot repeat the order.
  if (result.done) shares.value = "";
  edited();
});
on("state", follow);
on("seat", ({ card }) => (cardSide = card?.side));
on("link", ({ online }) => {
  latest = null;
  if (online) previewIn(0);
  else dialog.close();
  draw();
});
