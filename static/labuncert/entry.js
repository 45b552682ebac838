// The entry page: sends the form as it is typed, shows the server's results, and saves.
// Until a save is acknowledged, a copy stays in the browser and is sent when the page next opens.

import { post, showMarks } from "./grid.js";

const PREVIEW_AFTER_MS = 150;
const SAVE_AFTER_MS = 2500;
const RETRY_AFTER_MS = 3000;

const form = document.getElementById("entry");
const page = crypto.getRandomValues(new Uint32Array(2)).join("_");
const fragments = new WeakMap();
const changedAt = new Map(); // each unsaved field, with the number of its last edit
let edits = 0;
let savedEdits = 0;
let focus = "";
let isStopped = false; // by a conflict
let previewTimer, saveTimer;
let sending = Promise.resolve();
let queued = null;

function snapshot() {
  const data = new URLSearchParams(new FormData(form));
  data.delete("csrfmiddlewaretoken");
  data.set("page", page);
  data.set("edit", `${page}:${edits}`);
  for (const name of changedAt.keys()) data.append("changed", name);
  return data;
}

// A browser may have its storage turned off or full; saving to the server goes on regardless.
function withStorage(action) {
  try {
    return action(localStorage);
  } catch {
    return null;
  }
}

function keepCopy() {
  const key = form.dataset.store + page;
  withStorage((storage) => (edits > savedEdits ? storage.setItem(key, snapshot()) : storage.removeItem(key)));
}

function showStatus(name, problem = "") {
  for (const part of form.querySelectorAll("[data-status]")) part.hidden = part.dataset.status !== name;
  for (const part of form.querySelectorAll("[data-problem]")) part.textContent = problem;
  // Results that no longer follow the typing must not look current.
  form.classList.toggle("is-outdated", !["saved", "saving"].includes(name));
}

function show(state) {
  if (state.sections) {
    const focused = document.activeElement.name;
    document.getElementById("sections").innerHTML = state.sections;
    form.elements.layout.value = state.layout;
    if (focused && document.activeElement === document.body) form.elements[focused]?.focus?.();
  }
  showMarks(form, state);
  for (const element of form.querySelectorAll("[data-fragment]")) {
    const html = state.fragments[element.dataset.fragment] ?? "";
    if (fragments.get(element) !== html) element.innerHTML = html;
    fragments.set(element, html);
    element.hidden = !html.trim();
  }
  for (const details of form.querySelectorAll("details:has([data-state=bad])")) details.open = true;
}

async function exchange(save) {
  if (isStopped) return;
  const sent = edits;
  const data = snapshot();
  data.set("focus", focus);
  if (save && sent > savedEdits) data.set("save", "1");
  let status = 0;
  let answer = {};
  try {
    const response = await post(form.dataset.preview, data);
    status = response.status;
    answer = await response.json();
  } catch {
    if (status === 200) status = 0;
  }
  if (status !== 200) return fail(status, answer.problem);
  if ("saved" in answer) {
    savedEdits = sent;
    for (const [name, at] of changedAt) if (at <= sent) changedAt.delete(name);
    form.elements.revision.value = answer.revision;
    form.querySelector("[data-status=saved]").textContent = answer.saved;
    keepCopy();
  }
  // Grids drawn from an earlier state of the form would undo what was typed since.
  if (sent === edits || !answer.sections) show(answer);
  showStatus(edits > savedEdits ? "saving" : "saved");
}

function fail(status, problem) {
  isStopped = status === 409;
  showStatus({ 409: "conflict", 422: "refused", 401: "signed-out", 403: "signed-out" }[status] ?? "unreachable", problem);
  clearTimeout(saveTimer);
  if (!problem) saveTimer = setTimeout(send, RETRY_AFTER_MS, true);
}

// One request at a time, and at most one waiting behind it.
function send(save) {
  clearTimeout(previewTimer);
  if (queued) queued.save ||= save;
  else {
    const next = (queued = { save });
    sending = sending.then(() => {
      queued = null;
      return exchange(next.save);
    });
  }
  return sending;
}

function submitWhole(data) {
  const copy = Object.assign(document.createElement("form"), { method: "post", action: form.getAttribute("action") });
  data.set("csrfmiddlewaretoken", document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1]);
  for (const [name, value] of data) copy.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  savedEdits = edits; // so that leaving asks no question; the copy stays until it is settled
  document.body.append(copy);
  copy.submit();
}

form.addEventListener("input", ({ target }) => {
  edits += 1;
  for (const control of target.name ? [target] : target.querySelectorAll("[name]")) changedAt.set(control.name, edits);
  keepCopy();
  if (!form.matches(".is-outdated")) showStatus("saving");
  clearTimeout(previewTimer);
  clearTimeout(saveTimer);
  previewTimer = setTimeout(send, PREVIEW_AFTER_MS, false);
  saveTimer = setTimeout(send, SAVE_AFTER_MS, true);
});

form.addEventListener("change", () => send(true));

form.addEventListener("focusin", ({ target }) => {
  const point = target.closest("[data-grid]:not([data-growable]) tr")?.dataset.point;
  if (!point || point === focus) return;
  focus = point;
  if (target.closest(".grid-and-result").querySelector("[data-fragment]")) send(false);
});

// Enter moves on, as in the grids. It must never press a button unseen.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.defaultPrevented || event.isComposing || !event.target.matches("input")) return;
  event.preventDefault();
  const controls = [...form.querySelectorAll("input, select, textarea")].filter((each) => each.checkVisibility?.() ?? each.offsetParent);
  controls[controls.indexOf(event.target) + 1]?.focus();
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const address = event.submitter?.dataset.next;
  await send(true);
  if (address && edits === savedEdits) location.assign(address);
});

document.getElementById("settle").addEventListener("click", () => submitWhole(snapshot()));

window.addEventListener("beforeunload", (event) => {
  if (edits > savedEdits) event.preventDefault();
});

// A slow network can deliver this script after someone has begun to type.
function catchUp() {
  const served = form.cloneNode(true);
  served.reset();
  const [before, now] = [served, form].map((each) => new FormData(each));
  for (const control of form.querySelectorAll(":is(input, select, textarea)[name]")) {
    const [old, typed] = [before, now].map((data) => data.getAll(control.name).join("\n"));
    if (old !== typed) control.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

function copyLeftBehind() {
  const settled = new URLSearchParams(location.search).get("settled");
  if (settled !== null) history.replaceState(null, "", location.pathname);
  return withStorage((storage) => {
    storage.removeItem(form.dataset.store + settled);
    return storage.getItem(Object.keys(storage).find((key) => key.startsWith(form.dataset.store)));
  });
}

show(JSON.parse(document.getElementById("first-state").textContent));
const leftBehind = copyLeftBehind(); // first, since catching up stores a copy of its own
catchUp();
if (leftBehind) submitWhole(new URLSearchParams(`${leftBehind}&recovered=1`));
