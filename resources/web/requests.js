// Orders and cancels. Each is sent at most once; if its answer is lost, the next state says what became of it.

import { NOT_SENT, hostAnswers, on, send } from "./connection.js";
import { randomText } from "./format.js";
import { recall, remember } from "./memory.js";

const listeners = {};
let checking = false;
let round = null;

/** Hear how each request of a type ("order" or "cancel") ends: `{ done, reason, rule }`. */
export function onOutcome(type, listener) {
  listeners[type] = listener;
}

export const isBusy = () => checking || Boolean(recall("pending"));

export async function request(frame) {
  if (isBusy()) return;
  checking = true;
  const reachable = await hostAnswers();
  checking = false;
  if (!reachable) return listeners[frame.type]({ done: false, reason: NOT_SENT });
  const ref = randomText(2);
  remember({ pending: { ...frame, ref, round } });
  send({ ...frame, ref });
}

function settle(outcome) {
  const { type } = recall("pending");
  remember({ pending: null });
  listeners[type](outcome);
}

const outcomeOf = ({ status, reason, rule }) => ({ done: status !== "rejected", reason, rule });

function outcomeInState(pending, orders) {
  if (pending.round !== round) return { done: false, reason: "The round ended while you were away." };
  if (pending.type === "order") {
    const order = orders.find(({ ref }) => ref === pending.ref);
    return order ? outcomeOf(order) : { done: false, reason: "The connection dropped, and the order was not entered. Send it again if you still want it." };
  }
  const order = orders.find(({ ref }) => ref === pending.order);
  return order?.status === "cancelled" ? outcomeOf(order) : { done: false, reason: "The connection dropped, and the order was not cancelled." };
}

const isPending = (ref) => Boolean(ref) && ref === recall("pending")?.ref;

on("state", (state) => (round = state.round?.id ?? null));
on("report", (report) => isPending(report.ref) && settle(outcomeOf(report)));
on("error", (error) => isPending(error.ref) && settle({ done: false, reason: error.message }));
on("link", ({ online, state }) => online && recall("pending") && settle(outcomeInState(recall("pending"), state.orders)));
