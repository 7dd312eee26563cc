// Numbers and times as the page writes them. Prices arrive as strings and are never rounded here.

export const NONE = "—";

export const count = (number) => number.toLocaleString("en-US");

export const compact = (number) =>
  number.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 }).replace("K", "k");

export const grouped = (price) => (price ? price.replace(/^\d+/, (whole) => count(Number(whole))) : NONE);

export const dollars = (price) => (price ? `$${grouped(price)}` : NONE);

/** A price as typed. Some phones' number pads have a comma and no point. */
export const typedPrice = (text) => text.trim().replace(/^(\d+),(\d{1,2})$/, "$1.$2");

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The seconds since midnight of "HH:MM:SS". */
export function seconds(clock) {
  const [hours, minutes, rest = 0] = clock.split(":").map(Number);
  return hours * 3600 + minutes * 60 + rest;
}

const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");

export const hourAndMinute = (time) => `${twoDigits(time / 3600)}:${twoDigits((time / 60) % 60)}`;

export function countdown(from, to) {
  const left = Math.max(0, Math.ceil(seconds(to) - seconds(from)));
  const minutes = left < 3600 ? Math.floor(left / 60) : `${Math.floor(left / 3600)}:${twoDigits((left / 60) % 60)}`;
  return `${minutes}:${twoDigits(left % 60)}`;
}

/** A secret for this device to make up. crypto.randomUUID needs HTTPS; getRandomValues does not. */
export const randomText = (parts) =>
  Array.from(crypto.getRandomValues(new Uint32Array(parts)), (part) => part.toString(36).padStart(7, "0")).join("");

export const roundName = (round) => (round.practice ? "Practice round" : `Round ${round.number}`);
