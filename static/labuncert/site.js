// What every page does: guards on its forms, and a notice when a background request fails.
"use strict";

(() => {
  const TOKEN_FIELD = "csrfmiddlewaretoken";
  // A person can stop a page from loading, which no event tells us; the form must work again.
  const RESEND_AFTER_MS = 30_000;

  // From the cookie, since signing in again in another tab outdates the token in the page.
  const currentToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];

  document.addEventListener("htmx:configRequest", ({ detail }) => {
    const token = currentToken();
    if (!token || detail.verb === "get") return;
    detail.headers["X-CSRFToken"] = token;
    if (detail.formData.has(TOKEN_FIELD)) detail.parameters[TOKEN_FIELD] = token;
  });

  // Captured, so that the question comes before htmx sends the form.
  document.addEventListener("submit", (event) => {
    const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
    if (question && !window.confirm(question)) {
      event.preventDefault();
      event.stopPropagation();
    }
  }, true);

  const sending = new Map();

  function release(form) {
    sending.get(form)?.classList.remove("is-sending");
    sending.delete(form);
  }

  document.addEventListener("submit", (event) => {
    const { target: form, submitter } = event;
    if (event.defaultPrevented || form.getAttribute("method")?.toLowerCase() !== "post") return;
    const field = form.querySelector(`[name=${TOKEN_FIELD}]`);
    if (field) field.value = currentToken() ?? field.value;
    if (form.matches("[data-repeatable], [target]") || submitter?.matches("[data-repeatable], [formtarget]")) return;
    if (sending.has(form)) {
      event.preventDefault();
      return;
    }
    // Marked, not disabled: a disabled button's name would not be sent.
    submitter?.classList.add("is-sending");
    sending.set(form, submitter);
    setTimeout(release, RESEND_AFTER_MS, form);
  });

  window.addEventListener("pageshow", () => [...sending.keys()].forEach(release));

  // These forms take long to fill in, and do not save themselves.
  for (const form of document.querySelectorAll("form[data-unsaved], .change-form #content-main form")) {
    form.addEventListener("input", () => {
      form.dataset.unsaved = "yes";
      for (const outdated of form.querySelectorAll(".until-changed")) outdated.hidden = true;
    });
    window.addEventListener("beforeunload", (event) => {
      if ((form.dataset.unsaved || form.querySelector(".errornote")) && !sending.has(form)) event.preventDefault();
    });
  }

  document.addEventListener("change", ({ target }) => {
    if (!target.matches("input[data-maximum-bytes]")) return;
    const tooLarge = [...target.files].some((file) => file.size > Number(target.dataset.maximumBytes));
    target.setCustomValidity(tooLarge ? target.dataset.tooLarge : "");
    target.reportValidity();
  });

  for (const select of document.querySelectorAll("form[data-propose-time-zone] [name=time_zone]")) {
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    if ([...select.options].some((option) => option.value === zone)) select.value = zone;
  }

  const notice = document.getElementById("request-failed");
  if (!notice) return;

  function showFailure({ detail }) {
    if (detail.elt.closest("[data-own-errors]")) return;
    const { status, responseText } = detail.xhr;
    const cause = { 0: "unreachable", 401: "signed-out" }[status] ?? "refused";
    for (const part of notice.querySelectorAll("[data-cause]")) part.hidden = part.dataset.cause !== cause;
    // Our error pages say what went wrong in an element of this name.
    const reason = new DOMParser().parseFromString(responseText, "text/html").getElementById("error-reason");
    notice.querySelector("[data-reason]").textContent = reason?.textContent ?? "";
    notice.hidden = false;
  }

  for (const name of ["htmx:responseError", "htmx:sendError", "htmx:timeout"]) {
    document.addEventListener(name, showFailure);
  }
  document.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (detail.successful) notice.hidden = true;
  });
  notice.querySelector("button").addEventListener("click", () => { notice.hidden = true; });
})();
