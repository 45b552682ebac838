// Puts a pasted table into a certificate's rows. The server reads it, and checks it again on saving.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const panel = document.getElementById("paste");
  if (!panel) return;

  const FINDINGS = ["error", "correction", "U"];
  const group = document.getElementById("entries-group");
  const remarks = panel.querySelector(".paste-remarks");
  const rows = () => [...group.querySelectorAll("tr.form-row:not(.empty-form)")];
  const box = (row, column) => row.querySelector(`[name$="-${column}"]`);
  const texts = (row) => [...row.querySelectorAll("input[type=text]")];

  const isBlank = (row) => texts(row).every((input) => !input.value);
  // A row of the last certificate, at a point that the new one does not have.
  const isLeftOver = (row) => FINDINGS.some((column) => box(row, column).placeholder)
    && FINDINGS.every((column) => !box(row, column).value);
  const isSame = (one, other) => one === other || (one && other && Number(one) === Number(other));

  function rowFor({ parameter, span, unit }, taken) {
    const known = rows().find((row) => !taken.has(row)
      && box(row, "parameter").value === parameter
      && box(row, "unit").value === unit
      && isSame(box(row, "span").value, span));
    if (known) return known;
    group.querySelector(".add-row a").click();
    return rows().at(-1);
  }

  function fill(entries) {
    const filled = new Set();
    for (const entry of entries) {
      const row = rowFor(entry, filled);
      filled.add(row);
      for (const [column, text] of Object.entries(entry)) {
        box(row, column).value = text;
        box(row, column).classList.add("is-pasted");
      }
    }
    for (const row of rows().filter((each) => !filled.has(each))) {
      const isOwn = box(row, "parameter").value === entries[0].parameter;
      if (isBlank(row) || (isOwn && isLeftOver(row))) row.querySelector(".inline-deletelink")?.click();
    }
  }

  async function read() {
    const body = new URLSearchParams();
    for (const field of panel.querySelectorAll("[name]")) body.set(field.name, field.value);
    body.set("csrfmiddlewaretoken", panel.closest("form").elements.csrfmiddlewaretoken.value);
    try {
      return await (await fetch(panel.dataset.url, { method: "POST", body })).json();
    } catch {
      return { rows: [], remarks: [panel.dataset.failure] };
    }
  }

  const button = panel.querySelector("button");
  button.addEventListener("click", async () => {
    const answer = await read();
    if (answer.rows.length) fill(answer.rows);
    remarks.classList.toggle("is-refused", !answer.rows.length);
    remarks.replaceChildren(...answer.remarks.map((textContent) =>
      Object.assign(document.createElement("p"), { textContent })));
  });

  // Enter would otherwise save the certificate without the table.
  panel.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input")) return;
    event.preventDefault();
    button.click();
  });
});
