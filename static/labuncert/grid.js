// Grids of readings: keys as in a spreadsheet, adding rows, pasting a block, and showing marks.

const cellsOf = (row) => [...row.querySelectorAll(".cell")];
const rowsOf = (grid) => [...grid.querySelectorAll("tbody tr")];
const isGrowable = (grid) => "growable" in grid.dataset;

let beforePaste = null; // what the last paste replaced, until something else is typed

export function post(address, body) {
  // The token in the cookie, since signing in again in another tab outdates that in the page.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
  body.delete("csrfmiddlewaretoken");
  const headers = { "X-CSRFToken": token, "HX-Request": "true" };
  return fetch(address, { method: "POST", body, headers, signal: AbortSignal.timeout(60_000) });
}

/** Put in place what `labuncert.methods.marks.marks_of` gives. */
export function showMarks(root, { outputs, states }) {
  for (const element of root.querySelectorAll("[data-output]")) {
    const text = outputs[element.dataset.output] ?? "";
    if (element.textContent !== text) element.textContent = text;
  }
  for (const element of root.querySelectorAll("[data-mark]")) {
    element.dataset.state = states[element.dataset.mark] ?? "";
    if (element.matches("input, select")) element.ariaInvalid = element.dataset.state === "bad";
  }
}

function addRow(grid) {
  const rows = rowsOf(grid);
  const last = rows.at(-1);
  const row = last.cloneNode(true);
  const name = `cell:${last.dataset.point}:${rows.length}:`;
  for (const element of [row, ...row.querySelectorAll("*")]) {
    for (const attribute of element.attributes) {
      attribute.value = attribute.value.replace(last.dataset.line, () => name);
    }
  }
  for (const input of row.querySelectorAll("input")) input.value = input.defaultValue = "";
  for (const cell of cellsOf(row)) {
    cell.ariaLabel = cell.ariaLabel.replace(/\d+$/, rows.length + 1);
    cell.classList.remove("is-typing");
  }
  row.querySelector("th").textContent = rows.length + 1;
  showMarks(row, { outputs: {}, states: {} });
  last.after(row);
  return row;
}

function enter(control) {
  control?.focus();
  control?.select?.();
}

function rowBelow(row, grid) {
  if (row.nextElementSibling) return row.nextElementSibling;
  if (isGrowable(grid) && cellsOf(row).some((cell) => cell.value.trim())) return addRow(grid);
  const grids = [...document.querySelectorAll("[data-grid]")];
  return grids[grids.indexOf(grid) + 1]?.querySelector("tbody tr");
}

// Enter goes across the row and then to the start of the next, as readings are taken.
function destination(key, cell, grid) {
  const row = cell.closest("tr");
  const cells = cellsOf(row);
  const column = cells.indexOf(cell);
  const inColumn = (other, at = column) => other && (cellsOf(other)[at] ?? cellsOf(other).at(-1));
  const wholly = cell.selectionEnd - cell.selectionStart === cell.value.length;
  switch (key) {
    case "Enter":
      return cells[column + 1] ?? inColumn(rowBelow(row, grid), 0);
    case "ArrowDown":
      return inColumn(rowBelow(row, grid));
    case "ArrowUp":
      return inColumn(row.previousElementSibling);
    case "ArrowLeft":
      return (wholly || cell.selectionEnd === 0) && cells[column - 1];
    case "ArrowRight":
      if (!wholly && cell.selectionStart < cell.value.length) return null;
      return cells[column + 1] ?? row.querySelector(".leave-out");
    default:
      return null;
  }
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const grid = target.closest?.("[data-grid]");
  if (!grid || event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
  let next = null;
  if (target.matches(".cell") && !event.shiftKey) next = destination(key, target, grid);
  else if (target.matches(".leave-out") && key === "ArrowLeft") next = cellsOf(target.closest("tr")).at(-1);
  else if (target.matches(".reason") && key === "Enter") next = cellsOf(target.closest("tr"))[0];
  if (next || (key === "Enter" && target.matches("input"))) event.preventDefault();
  if (next) enter(next);
});

document.addEventListener("input", ({ target }) => {
  beforePaste = null;
  if (target.matches(".cell")) target.classList.add("is-typing");
});
document.addEventListener("focusout", ({ target }) => target.classList?.remove("is-typing", "is-open"));

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add-row]")) enter(cellsOf(addRow(target.closest("[data-grid]")))[0]);
  if (target.matches(".leave-out")) {
    target.nextElementSibling.classList.add("is-open");
    enter(target.nextElementSibling);
  }
});

async function readBlock(grid, text, start) {
  const body = new URLSearchParams({ text, start, columns: grid.dataset.columns });
  try {
    return await (await post(grid.dataset.paste, body)).json();
  } catch {
    return { problem: grid.dataset.unreachable };
  }
}

document.addEventListener("paste", async (event) => {
  const cell = event.target;
  const text = event.clipboardData.getData("text/plain");
  if (!cell.matches?.("[data-grid] .cell") || !/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  const grid = cell.closest("[data-grid]");
  const row = cell.closest("tr");
  let { rows, note, problem } = await readBlock(grid, text, cellsOf(row).indexOf(cell));
  const first = rowsOf(grid).indexOf(row);
  if (!problem && !isGrowable(grid) && first + rows.length > rowsOf(grid).length) problem = grid.dataset.tooMany;
  const status = grid.querySelector(".paste-status");
  status.textContent = problem ?? note;
  status.classList.toggle("is-problem", Boolean(problem));
  if (problem) return;
  const known = rowsOf(grid);
  const targets = rows.map((_, index) => known[first + index] ?? addRow(grid));
  const texts = targets.flatMap((target, index) => cellsOf(target)
    .filter((each) => Object.hasOwn(rows[index], each.dataset.symbol))
    .map((each) => [each.name, rows[index][each.dataset.symbol]]));
  beforePaste = put(grid.closest("form"), texts);
  if (targets.some((target) => target.querySelector(".reason")?.value)) {
    status.textContent += ` ${grid.dataset.stillLeftOut}`;
    status.classList.add("is-problem");
  }
});

/** Gives the texts that were there. Cells are found by name, since a grid may be drawn anew. */
function put(form, texts) {
  const cells = texts.map(([name, text]) => [form.elements[name], text]).filter(([cell]) => cell);
  const before = cells.map(([cell]) => [cell.name, cell.value]);
  for (const [cell, text] of cells) cell.value = text;
  const grid = cells[0]?.[0].closest("[data-grid]");
  for (const name of ["input", "change"]) grid?.dispatchEvent(new Event(name, { bubbles: true }));
  return before;
}

// The browser knows nothing of a pasted block, and would undo some earlier typing instead.
document.addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
  if (!isUndo || !beforePaste || !event.target.matches(".cell")) return;
  event.preventDefault();
  beforePaste = put(event.target.form, beforePaste);
  event.target.closest("[data-grid]").querySelector(".paste-status").textContent = "";
});
