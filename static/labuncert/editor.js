// The method editor and the quick budget. The page computes nothing: it sends what was typed, and
// reshapes itself into the server's answer without disturbing whoever is still typing.

import { post } from "./grid.js";

const PAUSE_MS = 350;
const RETRY_MS = 4000;

const form = document.getElementById("editor");
const parts = document.getElementById("editor-parts");
const address = form.getAttribute("action");
const byId = (id) => document.getElementById(id);

let edits = new Map(); // typed since the last request left, by field
const presses = []; // buttons whose actions are not yet done
let sending = null;
let timer;
let isLeaving = false;

const isPending = () => edits.size > 0 || presses.length > 0;
const isUnsaved = () => isPending() || Boolean(sending) || Boolean(byId("conflict"));

function showStatus(status) {
  for (const each of parts.querySelectorAll("[data-status]")) each.hidden = each.dataset.status !== status;
  form.classList.toggle("is-stale", !["saved", "saving"].includes(status));
  form.ariaBusy = status === "saving";
}

function copyAttributes(old, fresh) {
  // Whether a fold is open is the reader's affair.
  const isOurs = ({ name }) => name !== "open";
  for (const { name } of [...old.attributes].filter(isOurs)) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of [...fresh.attributes].filter(isOurs)) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

/** Elements are matched by id, or else by tag and class, and stay in place with their focus. */
function reshape(old, fresh) {
  const kindOf = (element) => element.id || `${element.tagName}.${element.className}`;
  const spare = new Map();
  for (const child of old.children) spare.set(kindOf(child), [...(spare.get(kindOf(child)) ?? []), child]);
  const children = [...fresh.childNodes].map((child) => {
    const match = child instanceof Element && spare.get(kindOf(child))?.shift();
    if (!match) return child;
    if (match.id !== "both-languages" && !match.isEqualNode(child)) {
      copyAttributes(match, child);
      if (!match.matches("textarea")) reshape(match, child);
    }
    return match;
  });
  const kept = new Set(children);
  for (const child of [...old.childNodes]) if (!kept.has(child)) child.remove();
  children.forEach((child, index) => {
    if (old.childNodes[index] !== child) old.insertBefore(child, old.childNodes[index] ?? null);
  });
}

function show(html) {
  const fresh = new DOMParser().parseFromString(html, "text/html").body;
  const controls = (root) => [...root.querySelectorAll(":is(input, select, textarea)[name]")];
  const state = ({ id, value, checked }) => ({ id, value, checked });
  const answers = [...controls(fresh), ...controls(parts).filter(({ name }) => edits.has(name))].map(state);
  const focused = document.activeElement;
  reshape(parts, fresh);
  for (const { id, value, checked } of new Map(answers.map((each) => [each.id, each])).values()) {
    const control = byId(id);
    if (control && control.value !== value) control.value = value;
    if (control && checked !== undefined) control.checked = checked;
  }
  if (focused.isConnected && focused !== document.activeElement) focused.focus();
  history.replaceState(null, "", `?tab=${byId("tab").value}`);
}

function goTo(name) {
  const place = byId(`at-${name}`);
  if (!place) return;
  for (let fold = place.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  place.querySelector(":scope > details")?.setAttribute("open", "");
  place.querySelector("input, select, textarea")?.focus({ preventScroll: true });
  place.scrollIntoView({ block: "nearest" });
}

async function exchange(sent, press) {
  const body = new FormData();
  for (const input of parts.querySelectorAll("input[type=hidden]")) body.set(input.name, input.value);
  body.set("edits", JSON.stringify(Object.fromEntries(sent)));
  body.set("action", press?.action ?? "");
  try {
    const response = await post(address, body);
    const html = await response.text();
    if (response.ok) return { html };
    const reason = new DOMParser().parseFromString(html, "text/html").getElementById("error-reason");
    parts.querySelector("[data-problem]").textContent = reason?.textContent ?? response.statusText;
    return { failure: response.status === 401 ? "signed-out" : "refused" };
  } catch {
    return { failure: "unreachable" };
  }
}

async function sendAll() {
  while (isPending()) {
    const [sent, press] = [edits, presses.shift()];
    edits = new Map();
    showStatus("saving");
    const { html, failure } = await exchange(sent, press);
    if (failure) {
      edits = new Map([...sent, ...edits]);
      if (press && failure !== "refused") presses.unshift(press);
      showStatus(failure);
      timer = setTimeout(save, RETRY_MS);
      return;
    }
    const hadConflict = Boolean(byId("conflict"));
    show(html);
    goTo(press?.go ?? byId("tab").dataset.added);
    if (!hadConflict) byId("conflict")?.scrollIntoView({ block: "center" });
  }
  showStatus("saved");
}

function save() {
  clearTimeout(timer);
  sending ??= sendAll().finally(() => { sending = null; });
  return sending;
}

form.addEventListener("input", ({ target }) => {
  if (!target.name) return;
  const ticked = () => [...form.querySelectorAll(`[name="${CSS.escape(target.name)}"]:checked`)];
  const isTicked = target.matches("[type=checkbox], [type=radio]");
  edits.set(target.name, isTicked ? ticked().map(({ value }) => value).join("\n") : target.value);
  showStatus("saving");
  clearTimeout(timer);
  timer = setTimeout(save, isTicked || target.matches("select") ? 0 : PAUSE_MS);
});

form.addEventListener("submit", async (event) => {
  const button = event.submitter;
  if (button?.name === "action") {
    event.preventDefault();
    button.closest(".menu")?.removeAttribute("open");
    if (button.value) presses.push({ action: button.value, go: button.dataset.go });
    save();
  } else if (isUnsaved()) {
    event.preventDefault();
    await save();
    if (isUnsaved() || !button.isConnected) return;
    delete button.dataset.confirm; // it has been asked
    form.requestSubmit(button);
  }
});

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a");
  isLeaving = Boolean(link?.matches("[data-abandon]"));
  if (!link?.matches("[data-once-saved]") || !isUnsaved()) return;
  event.preventDefault();
  await save();
  if (isUnsaved()) byId("conflict")?.focus();
  else location.assign(link.href);
});

window.addEventListener("beforeunload", (event) => {
  if (isUnsaved() && !isLeaving) event.preventDefault();
});

parts.disabled = false; // until now, nothing would have heard the typing
goTo(location.hash.replace("#at-", ""));
