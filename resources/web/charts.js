// The two small charts of the indicator, drawn at their size in pixels so that text stays sharp.

import { byId } from "./dom.js";
import { compact, count, grouped, hourAndMinute, seconds } from "./format.js";

const [TOP, BOTTOM, LETTER] = [10, 18, 6.8];
const [imbalanceChart, priceChart] = ["imbalance-chart", "price-chart"].map(byId);
let shown = { indicators: [], until: 0 };

function shape(tag, attributes, text = "") {
  const made = document.createElementNS(imbalanceChart.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

function clear(chart, message) {
  chart.setAttribute("aria-label", message);
  chart.replaceChildren(shape("text", { x: "50%", y: "55%", "text-anchor": "middle" }, message));
}

/** Draw the axes for `levels` ([value, label], lowest first), and return the functions that place a time and a value. */
function axes(chart, levels) {
  const { width, height } = chart.getBoundingClientRect();
  const left = Math.max(...levels.map(([, label]) => label.length)) * LETTER + 6;
  const start = seconds(shown.indicators[0].at);
  const end = Math.max(shown.until, seconds(shown.indicators.at(-1).at), start + 1);
  const [low, high] = [levels[0][0], levels.at(-1)[0]];
  const x = (time) => left + ((time - start) / (end - start)) * (width - left - 1);
  const y = (value) => height - BOTTOM - ((value - low) / (high - low)) * (height - TOP - BOTTOM);
  chart.replaceChildren(
    ...levels.flatMap(([value, label]) => [
      shape("path", { class: "grid", d: `M${left} ${y(value)}H${width}` }),
      shape("text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, label),
    ]),
    shape("text", { x: left, y: height - 2 }, hourAndMinute(start)),
    shape("text", { x: width, y: height - 2, "text-anchor": "end" }, hourAndMinute(end)),
  );
  return { x, y };
}

/** A path that holds each value until the next, and breaks where there is none. */
function steps({ x, y }, valueOf) {
  let drawing = false;
  return shown.indicators.map((indicator) => {
    const [across, value, wasDrawing] = [x(seconds(indicator.at)).toFixed(1), valueOf(indicator), drawing];
    drawing = value !== null;
    if (!drawing) return wasDrawing ? `H${across}` : "";
    return wasDrawing ? `H${across}V${y(value).toFixed(1)}` : `M${across} ${y(value).toFixed(1)}`;
  }).join("") + (drawing ? "h1" : "");
}

function drawImbalance() {
  const sharesTo = (side) => (indicator) => (indicator.side === side ? indicator.imbalance : 0);
  const [buy, sell] = ["buy", "sell"].map((side) => Math.max(...shown.indicators.map(sharesTo(side))));
  // Each side that shows gets at least a third of the other's room, so that labels do not collide.
  const most = Math.max(buy, sell, 100);
  const [up, down] = [buy || !sell ? Math.max(buy, most / 3) : 0, sell ? Math.max(sell, most / 3) : 0].map(Math.ceil);
  const scale = axes(imbalanceChart, [...new Set([-down, 0, up])].map((value) => [value, compact(Math.abs(value))]));
  const [first, last] = [shown.indicators[0], shown.indicators.at(-1)];
  for (const [side, sign] of [["buy", 1], ["sell", -1]]) {
    const outline = steps(scale, (indicator) => sign * sharesTo(side)(indicator));
    imbalanceChart.append(shape("path", { class: `area ${side}`, d: `${outline}V${scale.y(0)}H${scale.x(seconds(first.at))}Z` }));
  }
  const words = (indicator) => (indicator.imbalance ? `${count(indicator.imbalance)} to ${indicator.side}` : "none");
  imbalanceChart.setAttribute("aria-label", `Imbalance: ${words(first)} at ${first.at}, and ${words(last)} now`);
}

function drawPrices() {
  const prices = shown.indicators.flatMap(({ reference, near }) => [reference, near]).filter(Boolean).sort((a, b) => a - b);
  if (!prices.length) return clear(priceChart, "No price yet");
  const [low, high] = [prices[0], prices.at(-1)];
  const padded = (change) => (Number(low) + change).toFixed(low.split(".")[1]?.length ?? 2);
  const ends = low === high ? [padded(-0.01), padded(0.01)] : [low, high];
  const scale = axes(priceChart, ends.map((price) => [Number(price), grouped(price)]));
  for (const [key, tone] of [["reference", ""], ["near", "accent"]]) {
    priceChart.append(shape("path", { class: tone, d: steps(scale, (indicator) => (indicator[key] ? Number(indicator[key]) : null)) }));
  }
  priceChart.setAttribute("aria-label", `Reference and near prices have ranged from $${low} to $${high}`);
}

function draw() {
  if (!shown.indicators.length) return [imbalanceChart, priceChart].forEach((chart) => clear(chart, "Not published yet"));
  drawImbalance();
  drawPrices();
}

/** Chart the indicators, on a time axis that runs to `until` (seconds since midnight). */
export function drawCharts(indicators, until = shown.until) {
  shown = { indicators, until };
  draw();
}

new ResizeObserver(draw).observe(byId("round"));
