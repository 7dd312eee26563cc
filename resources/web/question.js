// A prediction and its reveal.

import { isOnline, on, send } from "./connection.js";
import { byId, element, setLines, setNote, setText } from "./dom.js";
import { typedPrice } from "./format.js";
import { recall, remember } from "./memory.js";

const [form, field, status] = ["answer-form", "answer", "answer-status"].map(byId);
let question = null;
let isBack = false;

const ticked = () => Array.from(form.querySelectorAll(":checked"), (box) => box.value);
const isTicked = ({ ask }) => ask === "fills" || ask === "choice";
const draft = () => (isTicked(question) ? ticked() : question.ask === "price" ? typedPrice(field.value) : field.value.trim());
const keepDraft = () => remember({ answer: { id: question.id, draft: draft() } });
const unconfirmed = () => (recall("sent")?.id === question?.id ? recall("sent")?.answer : undefined);
const same = (one, other) => JSON.stringify([one].flat().sort()) === JSON.stringify([other].flat().sort());
const hasAnswered = () => (question.answered ?? null) !== null;
const choiceInWords = (id) => (question.ask === "choice" ? question.choices.find((each) => each.id === id)?.label : id);
const inWords = (answer) => (Array.isArray(answer) ? answer.map(choiceInWords).join(", ") || "None of them" : String(answer));

function setUp(asked) {
  const kept = recall("answer")?.id === asked.id ? recall("answer").draft : asked.answered;
  setText(byId("question-title"), asked.title);
  setText(byId("question-text"), asked.text);
  setLines(byId("book-lines"), asked.book);
  byId("book").hidden = !asked.book.length;
  byId("book").open = !isTicked(asked);
  byId("no-price").hidden = asked.ask !== "price";
  setText(byId("book").firstElementChild, asked.ask === "fills" ? "Times and details of the orders" : "The orders");
  byId("answer-field").hidden = isTicked(asked);
  byId("choice-field").hidden = !isTicked(asked);
  const [type, legend] = asked.ask === "choice" ? ["radio", "Choose one"] : ["checkbox", "Tick every order that trades, buy or sell"];
  setText(byId("choice-field").firstElementChild, legend);
  setText(byId("answer-label"), asked.ask === "price" ? "Your price, in dollars" : "Your answer, in shares");
  field.inputMode = asked.ask === "price" ? "decimal" : "numeric";
  field.value = typeof kept === "string" ? kept : "";
  byId("choices").replaceChildren(...asked.choices.map(({ id, label }) =>
    element("label", {}, element("input", { type, name: "choice", value: id, checked: Array.isArray(kept) && kept.includes(id) }), element("span", {}, label))));
  form.hidden = false;
  byId("reveal").hidden = true;
  byId("question-title").focus();
}

function submit(event) {
  event.preventDefault();
  const [{ id }, answer] = [question, draft()];
  if (answer === "") return setText(status, "Type your answer first.", "bad");
  if (question.ask === "choice" && !answer.length) return setText(status, "Choose an answer first.", "bad");
  remember({ sent: { id, answer } });
  deliver();
}

/** An answer is kept until the host shows that it has it. Unlike an order, it does no harm if it arrives late or twice. */
function deliver() {
  const answer = unconfirmed();
  if (answer === undefined || form.hidden) return;
  const isSent = isOnline() && send({ type: "answer", question: question.id, [Array.isArray(answer) ? "choices" : "text"]: answer });
  setText(status, isSent ? "Sending…" : "Not sent yet. It will go as soon as you are connected.", isSent ? "muted" : "bad");
}

/** Show the host's refusal of an answer beside the field. */
export function refuseAnswer({ name, message }) {
  if (name !== "question_closed") remember({ sent: null }); // Then the reveal says that it came too late.
  setText(status, message, "bad");
}

on("question", (asked) => {
  if (asked.id !== question?.id || asked.text !== question.text) setUp(asked);
  question = asked;
  setText(byId("answer-button"), hasAnswered() ? "Change answer" : "Send answer");
  if (hasAnswered() && same(asked.answered, unconfirmed())) remember({ sent: null });
  if (unconfirmed() === undefined) setText(status, hasAnswered() ? `Your answer is in: ${inWords(asked.answered)}. Wait for the reveal.` : "", "good");
  else if (isBack) deliver();
  isBack = false;
});
on("link", ({ online }) => {
  isBack = online;
  if (!online) deliver();
});

on("reveal", ({ id, answer, correct, feedback, why }) => {
  if (id !== question?.id) return;
  const [title, tone] = { true: ["Right", "good"], false: ["Not this time", "bad"] }[correct] ?? ["The answer", ""];
  form.hidden = true;
  byId("reveal").hidden = false;
  setText(byId("reveal-title"), title, tone);
  const isLost = unconfirmed() !== undefined;
  const said = hasAnswered() ? [`You said: ${inWords(question.answered)}`] : [];
  const lost = isLost ? [`Your answer “${inWords(unconfirmed())}” did not reach the host in time`] : [];
  setNote(byId("reveal-said"), [...said, ...lost].join(". "));
  setLines(byId("reveal-why"), why);
  setText(byId("reveal-answer"), answer);
  setNote(byId("reveal-feedback"), feedback === answer || (isLost && !hasAnswered()) ? "" : feedback);
  byId("reveal").scrollIntoView({ block: "nearest" });
});

form.addEventListener("submit", submit);
// A phone's number pad has no letters.
byId("no-price").addEventListener("click", (event) => {
  field.value = "none";
  keepDraft();
  submit(event);
});
form.addEventListener("input", keepDraft);
