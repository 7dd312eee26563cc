// Takes a seat, keeps it, and shows the screen for the stage that the class is at.

import { connect, disconnect, on } from "./connection.js";
import { byId, element, isUsable, setNote, setText, setUsable } from "./dom.js";
import { randomText, roundName } from "./format.js";
import { forgetSeat, recall, remember } from "./memory.js";
import { refuseAnswer } from "./question.js";
import { hasResultOf, placeResult } from "./result.js";
import "./market.js";
import "./ticket.js";

const TROUBLE_MS = 6000;
const SEAT_IS_GONE = ["bad_token", "removed"];
const [CODE_LETTERS, CODE_LENGTH] = ["23456789ABCDEFGHJKMNPQRSTUVWXYZ", 6];

const [code, name, joinButton] = ["code", "name", "join-button"].map(byId);
let screen = "";
let stage = "";
let troubleTimer = 0;
let isMoving = false;

function show(id) {
  if (id === screen) return;
  screen = id;
  byId("confirm").close();
  for (const section of document.querySelectorAll("main > section")) section.hidden = section.id !== id;
  byId("clocks").hidden = byId("notices").hidden = id !== "round";
  placeResult(id);
  scrollTo(0, 0);
  byId(id).querySelector("h1").focus();
}

function showWaiting(title, text, { canTakeBack = false, who = "" } = {}) {
  const heading = byId("waiting-title");
  if (heading.textContent !== title + who) heading.replaceChildren(title, element("bdi", {}, who));
  setText(byId("waiting-text"), text);
  byId("take-back").hidden = !canTakeBack;
  show("waiting");
}

function showJoin(problem = "") {
  disconnect();
  showLink(true);
  setText(byId("title"), "crosslens");
  setText(byId("seat-name"), "");
  setText(byId("join-error"), problem);
  setText(joinButton, "Join");
  setUsable(joinButton, true);
  show("join");
}

function showLink(online) {
  byId("offline").hidden = online;
  document.body.classList.toggle("disconnected", !online);
}

function showStage({ stage: now, round, symbol, closed }) {
  stage = now;
  setText(byId("title"), round && ["round", "debrief"].includes(stage) ? `${symbol} · ${roundName(round)}` : "crosslens");
  if (stage === "question") return; // Its own frame follows, and shows it.
  if (stage === "round") show(closed ? "result" : "round");
  else if (hasResultOf(round)) show("result");
  else if (stage === "debrief") showWaiting("This round is over", "Keep this page open. You will play in the next one.");
  else showLobby();
}

function showLobby() {
  const text = "Keep this page open. It changes when the trainer asks a question or starts a round.";
  showWaiting("You are in, ", text, { who: recall("name") });
}

function giveUpSeat() {
  disconnect();
  forgetSeat();
  showLink(true);
}

/** A result stays, to be read at leisure. */
function showEnd() {
  giveUpSeat();
  if (screen === "result") byId("ended").hidden = false;
  else showWaiting("The class has ended", "You can close this page.");
}

/** This device makes the code that moves a seat to it, so that the code is never on the projector. */
function renewMoveCode() {
  const draws = crypto.getRandomValues(new Uint32Array(CODE_LENGTH));
  setText(byId("move-code"), Array.from(draws, (draw) => CODE_LETTERS[draw % CODE_LETTERS.length]).join(""));
}

function joinFrame() {
  const token = recall("token");
  if (token) return { type: "join", token };
  // With the key, a second try gets the seat that the first was given, if the answer to that was lost.
  if (!recall("key")) remember({ key: randomText(4) });
  return { type: "join", code: isMoving ? byId("move-code").textContent : code.value.trim(), name: name.value.trim(), key: recall("key") };
}

function returnToSeat() {
  showWaiting("Returning to your seat", "One moment.");
  connect(joinFrame);
}

function refused(error) {
  if (error.moved) {
    giveUpSeat();
    showWaiting("Your seat has moved", "It is on your other device now. You can close this page.");
  } else if (error.name === "replaced") {
    disconnect();
    showLink(true);
    showWaiting("Your seat is open elsewhere", error.message, { canTakeBack: true });
  } else if (isMoving && error.name === "bad_code") {
    showJoin("The trainer has not typed this device's code yet. Ask them to try again.");
  } else if (!recall("token") || SEAT_IS_GONE.includes(error.name)) {
    // A seat left over from an earlier class is no news to someone who has just scanned a new code.
    const isNewClass = error.name === "bad_token" && code.value !== recall("code");
    if (recall("token")) forgetSeat();
    showJoin(isNewClass ? "" : error.message);
    (error.name === "bad_code" ? code : name).focus();
  } else if (screen === "question") {
    refuseAnswer(error);
  } else if (!error.ref) {
    setNote(byId("trouble"), error.message);
    clearTimeout(troubleTimer);
    troubleTimer = setTimeout(() => setNote(byId("trouble"), ""), TROUBLE_MS);
  }
}

function start() {
  renewMoveCode();
  const inAddress = location.hash.slice(1).toUpperCase();
  code.value = inAddress || (recall("code") ?? "");
  name.value = recall("name") ?? "";
  if (recall("token")) return returnToSeat();
  showJoin();
  (code.value ? name : code).focus();
}

on("seat", (seat) => {
  remember({ token: seat.token, name: seat.name, code: recall("token") ? recall("code") : code.value });
  setText(byId("seat-name"), seat.name);
  if (screen === "waiting" && stage === "lobby") showLobby();
  isMoving = false;
  renewMoveCode();
});
on("ended", showEnd);
on("state", showStage);
for (const type of ["result", "earlier_result"]) on(type, () => placeResult(screen));
on("question", () => show("question"));
on("error", refused);
on("link", ({ online }) => {
  if (recall("token")) return showLink(online);
  setText(byId("join-error"), "The class cannot be reached yet. Trying again: check that you are on the trainer's Wi-Fi.");
  setUsable(joinButton, true);
});

byId("join-form").addEventListener("submit", (event) => {
  event.preventDefault();
  if (!isUsable(joinButton)) return;
  isMoving = false;
  if (!code.value.trim()) return refused({ name: "bad_code", message: "Enter the code that is on the trainer's screen." });
  setText(joinButton, "Joining…");
  setUsable(joinButton, false);
  connect(joinFrame);
});
byId("move-button").addEventListener("click", () => {
  isMoving = true;
  connect(joinFrame);
});
byId("take-back").addEventListener("click", returnToSeat);
// Scanning another class's code in the same tab changes only the fragment.
addEventListener("hashchange", () => location.reload());
start();
