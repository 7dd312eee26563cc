// What a round shows besides the ticket and the orders: the card, the clocks, the indicator and the quote.

import { drawCharts } from "./charts.js";
import { on } from "./connection.js";
import { byId, setLines, setNote, setText } from "./dom.js";
import { NONE, capitalised, count, countdown, dollars, grouped, roundName, seconds } from "./format.js";

let indicators = [];
let dealt = "";

function drawDeadline(id, deadline, clock) {
  const [label, left] = byId(id).children;
  byId(id).hidden = !deadline;
  if (!deadline) return;
  setText(label, `${deadline.label} in`);
  setText(left, countdown(clock, deadline.at));
}

function drawClocks({ clock, running, speed, cut_off: cutOff, cross }) {
  setText(byId("clock"), clock ?? "");
  setText(byId("pace"), running ? (speed === 1 ? "Time" : `Time, ${speed}×`) : "Paused", running ? "" : "paused");
  drawDeadline("cut-off", cutOff, clock);
  drawDeadline("cross", cross, clock);
}

function drawIndicator({ indicator, bid, ask }) {
  const side = indicator?.imbalance ? indicator.side : "";
  setText(byId("imbalance"), indicator ? `${count(indicator.imbalance)} ${side.toUpperCase()}`.trim() : NONE, side);
  setText(byId("paired"), indicator ? count(indicator.paired) : NONE);
  setText(byId("quote"), bid || ask ? `${grouped(bid)}–${grouped(ask)}` : NONE);
  setText(byId("reference"), dollars(indicator?.reference));
  for (const key of ["near", "far"]) {
    const unpriced = indicator?.market && !indicator.early && !indicator[key];
    setText(byId(key), unpriced ? capitalised(`market ${indicator.market}`) : dollars(indicator?.[key]));
  }
}

function follow(state) {
  if (state.stage !== "round") {
    indicators = [];
    return;
  }
  const { indicator, clock } = state;
  const last = indicators.at(-1);
  if (last && seconds(last.at) > seconds(clock) + 1) indicators = [];
  if (indicator && indicator.at !== indicators.at(-1)?.at) indicators.push(indicator);
  setText(byId("round-title"), roundName(state.round));
  setText(byId("phase"), state.phase ?? "");
  setNote(byId("banner"), state.banner);
  setNote(byId("halted"), state.halted ? `${state.phase}: nothing is trading` : "");
  setNote(byId("news"), state.news?.text);
  setNote(byId("progress"), state.progress);
  drawClocks(state);
  drawIndicator(state);
  drawCharts(indicators, seconds(state.cross?.at ?? clock));
}

on("state", follow);
on("history", (history) => {
  indicators = history.indicators;
  drawCharts(indicators);
});
on("seat", ({ card }) => {
  // The card comes again on each reconnection, and one that was folded away should stay so.
  if (dealt === JSON.stringify(card)) return;
  dealt = JSON.stringify(card);
  setText(byId("card-title"), card?.title ?? "Free trading");
  setLines(byId("card-lines"), card?.lines ?? ["You have no role in this round. Try an order and see what the cross does with it."]);
  byId("card").open = true;
});
