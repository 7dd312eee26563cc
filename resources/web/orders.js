// The seat's own orders, newest first, each with its reason.

import { isOnline, on } from "./connection.js";
import { byId, element, isUsable, setReason, setText, setUsable } from "./dom.js";
import { capitalised, count } from "./format.js";
import { onOutcome, request } from "./requests.js";

const TONES = { open: "accent", filled: "good", cancelled: "muted", rejected: "bad" };
const rows = new WeakMap();

function standing({ status, filled, shares }) {
  if (!filled || status === "filled") return capitalised(status);
  return shares ? `${count(filled)} of ${count(shares)} filled` : `${count(filled)} filled`;
}

function newRow(order) {
  const text = capitalised(order.text || "Order");
  const side = ["buy", "sell"].find((word) => text.toLowerCase().startsWith(word)) ?? "";
  const cancel = element("button", { type: "button" }, "Cancel");
  cancel.setAttribute("aria-label", `Cancel ${text}`);
  cancel.addEventListener("click", () => isUsable(cancel) && request({ type: "cancel", order: order.ref }));
  const [status, reason] = [element("span"), element("p")];
  const title = element("strong", { className: side }, text);
  if (order.by_bot) title.append(element("span", { className: "label by-bot" }, "Sent by a bot while you were away"));
  return { item: element("li", {}, title, status, reason), status, reason, cancel };
}

/** Bring a list up to date in place, so that a finger or the focus on a Cancel button is not disturbed. */
export function drawOrders(list, orders) {
  const before = rows.get(list) ?? new Map();
  const after = new Map(orders.map((order) => [order.ref, before.get(order.ref) ?? newRow(order)]));
  for (const [ref, row] of before) if (!after.has(ref)) row.item.remove();
  for (const order of orders) {
    const { item, status, reason, cancel } = after.get(order.ref);
    if (!item.isConnected) list.prepend(item);
    setText(status, standing(order), `pill ${TONES[order.filled ? "filled" : order.status] ?? ""}`);
    setReason(reason, order);
    if (order.can_cancel && !cancel.isConnected) item.append(cancel);
    if (!order.can_cancel && document.activeElement === cancel) byId("orders-heading").focus();
    if (!order.can_cancel) cancel.remove();
  }
  rows.set(list, after);
}

function showLink() {
  for (const button of byId("orders").querySelectorAll("button")) setUsable(button, isOnline());
}

on("state", ({ stage, orders, position }) => {
  drawOrders(byId("orders"), orders);
  showLink();
  byId("no-orders").hidden = orders.length > 0;
  setText(byId("position"), position ? `${position > 0 ? "Long" : "Short"} ${count(Math.abs(position))} shares` : "No position");
  if (stage !== "round") setText(byId("cancel-outcome"), "");
});
on("link", showLink);
// A cancel that worked shows in its row, so only a screen reader needs telling.
onOutcome("cancel", (result) => setReason(byId("cancel-outcome"), result, result.done ? "unseen" : "bad"));
