// The script of the page for marking one answer. answer.html includes it, so Jinja reads it as a template.
/* global DOMParser, FormData, URLSearchParams, fetch, location, sessionStorage */

const byId = id => document.getElementById(id);
const form = byId("mark");
const {points, comment, seen, together} = form.elements;
const ticks = [...form.querySelectorAll("[name=tick]")];
const isExercise = "exercise" in form.dataset;
const hasMark = Boolean(form.elements.clear);
const report = byId("report");

// What the form holds.

function readForm() {
  return {
    points: points.value === "" ? null : Number(points.value),
    comment: comment.value,
    ticks: ticks.filter(tick => tick.checked).map(tick => Number(tick.value)),
    together: together?.checked,
    seen: seen.value,  // kept with a draft, so that it cannot replace a mark that was given after it was typed
  };
}

function fillForm(values) {
  points.value = values.points ?? "";
  comment.value = values.comment;
  ticks.forEach(tick => { tick.checked = values.ticks.includes(Number(tick.value)); });
  if (together) together.checked = values.together ?? true;
  seen.value = values.seen;
}

const saved = readForm();

function isChanged() {
  const now = readForm();
  return ["points", "comment", "ticks"].some(field => String(now[field]) !== String(saved[field]));
}

function tickedPoints() {
  const sum = ticks.reduce((total, tick) => total + (tick.checked ? Number(tick.dataset.points) : 0), 0);
  return Math.min(Math.round(100 * sum) / 100, Number(points.max));
}

// The points that the student's page explains without a comment.
function explainedPoints() {
  if (ticks.length) return tickedPoints();
  return Number(form.dataset.automatic || points.max);
}

function lacksReason() {
  const isUnmarked = points.value === "" || !(hasMark || isChanged());
  return !isUnmarked && !comment.value.trim() && Number(points.value) !== explainedPoints();
}

// Drafts. What is typed but not saved is kept in the tab's storage, and comes back with its answer.

let storageWorks = true;

function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(`${location.pathname} ${name}`));
  } catch {
    return null;
  }
}

function remember(name, value) {
  try {
    sessionStorage.setItem(`${location.pathname} ${name}`, JSON.stringify(value));
  } catch {
    storageWorks = false;  // the browser will ask before the page is left
  }
}

const drafts = recall("drafts") ?? {};
const thisAnswer = {
  address: form.dataset.address,
  label: `${form.dataset.title}, ${byId("student").selectedOptions[0].dataset.label}`,
};
// The name changes if a group of identical answers is split, so a draft is also looked for by its address.
const draftName = Object.keys(drafts).find(name => drafts[name].address === thisAnswer.address) ?? form.dataset.draft;

function keepDraft() {
  drafts[draftName] = {...thisAnswer, values: readForm()};
  remember("drafts", drafts);
}

function dropDraft() {
  delete drafts[draftName];
  remember("drafts", drafts);
}

// Show a notice with a link to each of these answers, if there are any.
function listAnswers(notice, answers) {
  const links = answers.map(answer => Object.assign(document.createElement("a"), {
    href: answer.address,
    textContent: answer.label,
  }));
  notice.lastElementChild.replaceChildren(...links.flatMap(link => [" · ", link]).slice(1));
  notice.hidden = !answers.length;
}

function afterEdit() {
  if (isChanged()) keepDraft();
  else dropDraft();
  byId("discard").hidden = !isChanged();
  byId("no-reason").hidden = !lacksReason();
  if (!isChanged()) byId("restored").hidden = true;
}

// Leaving. Every answer's page lists the drafts. Before going anywhere else, the browser asks about them.

let isGoingToAnAnswer = false;

function isAnAnswer(address) {
  return new URL(address, location.href).pathname === location.pathname;
}

function go(address) {
  isGoingToAnAnswer = isAnAnswer(address);
  location.href = address;
}

addEventListener("beforeunload", event => {
  const isSafe = isGoingToAnAnswer && storageWorks;
  isGoingToAnAnswer = false;
  if (Object.keys(drafts).length && !isSafe) event.preventDefault();
});

// A page that Back takes from the browser's cache would have old drafts and an old mark.
addEventListener("pageshow", event => { if (event.persisted) go(location.href); });

document.addEventListener("click", event => {
  const link = event.target.closest("a[href]:not([target])");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)) {
    event.preventDefault();
    go(link.href);
  }
});

byId("student").addEventListener("change", event => {
  const address = event.target.value;
  event.target.value = thisAnswer.address;  // in case the marker is asked, and stays
  go(address);
});

// Saving. The draft is dropped only when the server has taken the mark.

let isSaving = false;
let hasChosenAMark = false;  // one of several marks that disagree

async function save(button) {
  const body = new URLSearchParams(new FormData(form));
  const isTakingBack = button?.name === "clear";
  if (isTakingBack) body.set("clear", button.value);
  isSaving = true;
  const response = await fetch(location.href, {method: "POST", body}).catch(() => null);
  if (!response?.ok) {
    isSaving = false;
    byId("failure").textContent = `Not saved. ${await causeOfFailure(response)}`;
    byId("failure").hidden = false;
    byId("failure").scrollIntoView({block: "nearest"});
    return;
  }
  dropDraft();
  // A marker who presses Enter at once has no time to read the warning, so the next page repeats it.
  if (lacksReason() && !isTakingBack) remember("saved without reason", [thisAnswer]);
  const [unsaved] = Object.values(drafts);
  go(unsaved && !isAnAnswer(response.url) ? unsaved.address : response.url);
}

async function causeOfFailure(response) {
  if (!response) return "The marking site does not answer. Check that halftone-lab mark is still running.";
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  return page.querySelector("h1 + p")?.textContent ?? response.statusText;
}

function goOn() {
  go(byId("following")?.href ?? "./");
}

// Looking through exercises must not record overrules. One that exists is confirmed with the button.
form.addEventListener("submit", event => {
  event.preventDefault();
  if (isExercise && !isChanged() && !hasMark) goOn();
  else if (!isSaving) save(event.submitter);
});

function pressEnter() {
  if (isExercise && !isChanged() && !hasChosenAMark) goOn();
  else form.requestSubmit();
}

// Editing.

function addUpTicks() {
  points.value = tickedPoints();
  afterEdit();
}

form.addEventListener("input", event => ticks.includes(event.target) ? addUpTicks() : afterEdit());

byId("discard").addEventListener("click", () => {
  fillForm(saved);
  afterEdit();
  document.querySelector(".work").focus();  // the button is now hidden
});

document.querySelectorAll("[data-comment]").forEach(button => button.addEventListener("click", () => {
  comment.value = [comment.value.trim(), button.dataset.comment].filter(Boolean).join("\n");
  afterEdit();
  button.blur();  // so that Enter saves
}));

document.querySelectorAll("[data-mark]").forEach(button => button.addEventListener("click", () => {
  const [given, words, met] = JSON.parse(button.dataset.mark);
  fillForm({...readForm(), points: given, comment: words, ticks: met, seen: saved.seen});
  hasChosenAMark = true;
  afterEdit();
  button.blur();
}));

// The keyboard.

// Enter opens the report, but does not close it, since the focus stays there after a click. Space closes it.
function hasOwnUseForEnter(element) {
  return element.matches("textarea, select, a, button, details:not([open]) > summary");
}

document.addEventListener("keydown", event => {
  const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
  const isTyping = event.target.matches("textarea, select, [type=number]");
  if (event.key === "Enter" && (isShortcut || !hasOwnUseForEnter(event.target))) {
    event.preventDefault();
    if (!event.repeat) pressEnter();
  } else if (isTyping || isShortcut) {
    return;
  } else if (event.key === "0") {
    ticks.forEach(tick => { tick.checked = false; });
    addUpTicks();
  } else if (/^[1-9]$/.test(event.key)) {
    ticks[event.key - 1]?.click();
  } else if (event.key === "ArrowLeft" && !event.shiftKey) {
    byId("previous")?.click();
  } else if (event.key === "ArrowRight" && !event.shiftKey) {
    byId("following")?.click();
  }
});

// When the page opens.

if (report) {  // it stays open from one answer to the next
  report.addEventListener("toggle", () => {
    const frame = report.querySelector("iframe");
    if (report.open && !frame.src) frame.src = frame.dataset.src;
    remember("report", report.open);
  });
  report.open = Boolean(recall("report"));
}
if (draftName in drafts) {
  fillForm(drafts[draftName].values);
  byId("restored").hidden = false;
  if (!isChanged()) fillForm(saved);  // the same mark has been saved since
}
afterEdit();
listAnswers(byId("other-drafts"), Object.values(drafts).filter(draft => draft !== drafts[draftName]));
listAnswers(byId("saved-without-reason"), recall("saved without reason") ?? []);
remember("saved without reason", []);
