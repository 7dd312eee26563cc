// The seat's result, and why. It stays within reach, folded away, until the next round closes.

import { on } from "./connection.js";
import { byId, element, setFigures, setLines, setText } from "./dom.js";
import { dollars, roundName } from "./format.js";
import { drawOrders } from "./orders.js";

const [body, earlier, table] = [byId("result-body"), byId("earlier"), byId("result-sum").querySelector("table")];
const home = body.parentElement;
let scoredRound = null;

const points = (score) => (typeof score === "number" ? score.toLocaleString("en-US", { minimumFractionDigits: 1 }) : "");

export const hasResultOf = (round) => Boolean(round) && round.id === scoredRound;

/** Put the result on its own screen, or fold it away above another. */
export function placeResult(screen) {
  (screen === "result" ? home : earlier).append(body);
  earlier.hidden = !scoredRound || ["result", "join"].includes(screen);
  earlier.open = false;
}

function drawClose(close, orders) {
  setText(byId("result-title"), close ? `Closed at ${dollars(close)}` : "No closing price");
  drawOrders(byId("result-orders"), orders);
  byId("no-result-orders").hidden = orders.length > 0;
}

function termRows({ label, you, par }) {
  const amounts = element("tr", {}, element("th", { scope: "row" }, label), ...[you, par].map(({ amount }) => element("td", {}, amount)));
  const workings = [["You", you], ["Par", par]].filter(([, cell]) => cell.working).map(([who, cell]) =>
    element("tr", { className: "working" }, element("td", { colSpan: 3 }, `${who}: ${cell.working}`)));
  return element("tbody", {}, amounts, ...workings);
}

function drawScore({ score, rank, of, total, lines = [], sum }) {
  setFigures(byId("result-figures"), [["Score", points(score)], ["Rank in role", rank && `${rank} of ${of}`], ["Total", points(total)]]);
  setLines(byId("result-lines"), lines);
  byId("result-sum").hidden = !sum;
  if (!sum) return;
  table.replaceChildren(table.tHead, ...sum.rows.map(termRows));
  setText(byId("result-points"), sum.points);
  setText(byId("result-better"), sum.better);
}

function drawResult(result) {
  const { round, role, score, close, orders } = result;
  scoredRound = round.id;
  setText(byId("result-role"), [roundName(round), role.replace("_", " ")].filter(Boolean).join(" · "));
  setText(byId("earlier-title"), `${roundName(round)}: ${points(score) ? `you scored ${points(score)}` : "your result"}`);
  byId("scoring").hidden = true;
  drawClose(close, orders);
  drawScore(result);
}

on("result", drawResult);
on("earlier_result", drawResult);
// The close and the fills need not wait for the scores.
on("state", ({ stage, closed, round, close, orders }) => {
  if (stage !== "round" || !closed || hasResultOf(round)) return;
  scoredRound = null;
  setText(byId("result-role"), roundName(round));
  byId("scoring").hidden = false;
  drawClose(close, orders);
  drawScore({});
});
