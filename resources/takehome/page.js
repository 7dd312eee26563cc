// The script of an exported lesson or homework. It knows no rules: it reads numbers and looks up what the engine said.

const main = document.querySelector("main");
const all = (selector, within = main) => [...within.querySelectorAll(selector)];
const NO_PRICE = "no cross";
const BLANK = "-";

// Each answer has a key of its own, so that two tabs never write over each other's.
const keyOf = (name) => `crosslens-${main.dataset.page}-${name}`;

// A browser may refuse storage to a file. The page then works, but forgets on closing.
function recall(name, store = "localStorage") {
  try {
    return JSON.parse(window[store].getItem(keyOf(name)));
  } catch {
    return null;
  }
}

function remember(name, value, store = "localStorage") {
  try {
    window[store].setItem(keyOf(name), JSON.stringify(value));
  } catch {
    // As above.
  }
}

/** Show what is saved under a name, now and whenever another tab changes it. */
function follow(name, show) {
  show(recall(name));
  window.addEventListener("storage", (event) => event.key === keyOf(name) && show(recall(name)));
}

const entries = (form) => all("input", form).map((input) => (input.dataset.ask ? input.value : input.checked));
const ticked = (form) => all("input:checked", form).map((input) => input.value);

function restore(form, values) {
  all("input", form).forEach((input, place) => {
    if (input.dataset.ask) input.value = values?.[place] ?? "";
    else input.checked = values?.[place] === true;
  });
}

/** The number in a field, or null. Some phones' keypads have a comma for the decimal point. */
function numberIn(input) {
  const text = input.value.normalize("NFKC").replace(/[\s$]/g, "");
  if (input.dataset.ask === "shares") {
    const thousands = /^(\d+(?:\.\d{1,3})?)k$/i.exec(text);
    if (thousands) return Math.round(thousands[1] * 1000);
    return /^(\d{1,15}|\d{1,3}([,.]\d{3}){1,4})$/.test(text) ? Number(text.replace(/[,.]/g, "")) : null;
  }
  const plain = /^[1-9]\d{0,2},\d{3}(\.\d*)?$/.test(text) && text.includes(".") ? text.replace(",", "") : text.replace(",", ".");
  return /^\d{0,6}\.?\d{0,4}$/.test(plain) && Number(plain) > 0 ? Number(plain) : null;
}

const howToType = (input) => (input.dataset.ask === "price" ? "Type a price, such as 10.02." : "Type a number of shares, such as 1,500.");

// Lessons

/** Whether a form's answer is right, with the words to say so. Null if it holds no answer. */
function verdictOn(form, saidNone) {
  const { right, verdicts, filled } = JSON.parse(form.dataset.marking);
  const chosen = ticked(form);
  if (filled) {
    const faults = [
      ["You left out", filled.filter((id) => !chosen.includes(id))],
      ["Nothing goes to", chosen.filter((id) => !filled.includes(id))],
    ].flatMap(([words, ids]) => (ids.length ? [`${words} ${ids.join(", ")}.`] : []));
    return faults.length ? [false, `Not quite. ${faults.join(" ")}`] : [true, "Right."];
  }
  if (form.dataset.ask === "choice") return verdicts[chosen[0]] ?? null;
  const guess = saidNone ? NO_PRICE : numberIn(form.elements.guess);
  if (guess === null) return null;
  if (verdicts[guess]) return verdicts[guess];
  if (right === null) return [false, "No: there is no price."];
  const [over, under] = form.dataset.ask === "price" ? ["high", "low"] : ["many", "few"];
  return [false, `No: that is too ${guess > Number(right) ? over : under}.`];
}

function runLesson(article, number) {
  const gates = all(".gate", article);
  const lesson = article.closest(".lesson");

  function tally() {
    const asked = all(".answer:not(.guess)", article).length;
    const score = asked ? `${all(".verdict.right", article).length} of ${asked} right` : "";
    article.querySelector(".score").textContent = score && `You got ${score}.`;
    const isDone = gates.length && gates.every((gate) => gate.open);
    if (lesson) lesson.querySelector(".progress").textContent = isDone ? `Done${score && ": "}${score}` : "";
  }

  const resets = gates.map((gate, place) => {
    const form = gate.previousElementSibling.querySelector("form");
    const line = gate.querySelector(".verdict");
    const name = `${number}.${place}`;

    function show(state) {
      const [isRight, words] = state?.verdict ?? [false, ""];
      line.textContent = words;
      line.className = gate.matches(".guess") ? "verdict" : `verdict ${isRight ? "right" : "wrong"}`;
      gate.open = Boolean(state);
      if (form) {
        restore(form, state?.entries);
        form.classList.toggle("answered", gate.open);
        form.querySelector(".problem").textContent = "";
        for (const input of all("input", form)) input.disabled = gate.open;
      }
      tally();
    }

    function settle(state) {
      remember(name, state);
      show(state);
      if (state) line.focus();
    }

    gate.querySelector("summary").addEventListener("click", (event) => {
      event.preventDefault();
      if (!gate.open) settle(form ? { verdict: [false, "You did not answer."] } : {});
    });
    form?.addEventListener("submit", (event) => {
      event.preventDefault();
      const verdict = verdictOn(form, event.submitter?.value === NO_PRICE);
      if (verdict) settle({ verdict, entries: entries(form) });
      else form.querySelector(".problem").textContent = form.dataset.ask === "choice" ? "Choose an answer." : howToType(form.elements.guess);
    });
    follow(name, show);
    return () => settle(null);
  });

  article.querySelector(".again").addEventListener("click", () => {
    for (const reset of resets) reset();
    (lesson ?? main).scrollIntoView();
  });
  article.querySelector(".next")?.addEventListener("click", () => {
    lesson.open = false;
    lesson.nextElementSibling.open = true;
    lesson.nextElementSibling.querySelector("summary").focus();
    lesson.nextElementSibling.scrollIntoView();
  });
  // Opening one lesson closes another, which moves the page.
  lesson?.querySelector("summary").addEventListener("click", () => requestAnimationFrame(() => lesson.open && lesson.scrollIntoView()));
}

/** Come back to the lesson and the step that were being read: this tab's own, or in a new tab the latest. */
function keepThePlace() {
  const lessons = all(".lesson");
  const blocks = () => all("section, .gate, footer", lessons.find((each) => each.open) ?? main);

  function note() {
    const lesson = lessons.findIndex((each) => each.open);
    const block = lessons.length && lesson < 0 ? -1 : blocks().findIndex((each) => each.getBoundingClientRect().bottom > 0);
    const place = { lesson, block, top: blocks()[block]?.getBoundingClientRect().top ?? 0 };
    for (const store of ["sessionStorage", "localStorage"]) remember("place", place, store);
  }

  const place = recall("place", "sessionStorage") ?? recall("place");
  if (place) {
    history.scrollRestoration = "manual";
    if (lessons[place.lesson]) lessons[place.lesson].open = true;
    const block = blocks()[place.block];
    if (block) scrollBy(0, block.getBoundingClientRect().top - place.top);
  }
  window.addEventListener("scroll", note, { passive: true });
  window.addEventListener("pagehide", note);
  for (const lesson of lessons) lesson.addEventListener("toggle", note);
}

// Homework

function runHomework(homework) {
  const forms = all("form", homework);
  const box = homework.querySelector("textarea");
  const start = box.defaultValue.split("/", 2);
  const part = (selector) => homework.querySelector(selector);

  function update() {
    const answers = forms.flatMap((form) => [numberIn(form.elements.price), numberIn(form.elements.shares), ticked(form).join("+") || null]);
    const open = answers.filter((answer) => answer === null).length;
    box.value = `${[...start, ...answers.map((answer) => answer ?? BLANK)].join("/")}]`;
    part(".count").textContent = open ? `${open} of ${answers.length} questions have no answer yet.` : "Every question is answered.";
    part(".copied").textContent = "";
    const message = encodeURIComponent(`${document.title}\r\n${box.value}\r\n`);
    part(".mail").href = `mailto:?subject=${encodeURIComponent(document.title)}&body=${message}`;
    part(".save").href = `data:text/plain;charset=utf-8,${message}`;
  }

  function complain(form) {
    const unread = all("input[data-ask]", form).find((input) => input.value.trim() && numberIn(input) === null);
    form.querySelector(".problem").textContent = unread ? howToType(unread) : "";
  }

  forms.forEach((form, place) => {
    follow(place, (values) => {
      restore(form, values);
      complain(form);
      update();
    });
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("change", () => complain(form));
    form.addEventListener("input", () => {
      remember(place, entries(form));
      update();
    });
  });
  part(".save").download = `answers-${start[1]}.txt`;
  part(".copy").addEventListener("click", () => {
    box.select();
    box.setSelectionRange(0, box.value.length);
    part(".copied").textContent = document.execCommand("copy") ? "Copied. Paste it into a message." : "Copy the selected line.";
  });
}

document.body.classList.add("has-script");
all("article").forEach(runLesson);
all(".homework").forEach(runHomework);
keepThePlace();
