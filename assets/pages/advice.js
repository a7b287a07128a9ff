// The Advice page's grid writes each column into one key of the URL, and takes in tables.
(() => {
  const TYPING_PAUSE_MS = 350;
  const cellOf = (target) => target.closest?.(".entries [data-column]");
  let typing = null;

  function write() {
    if (typing === null) return;
    clearTimeout(typing);
    typing = null;
    const columns = {};
    for (const cell of document.querySelectorAll(".entries [data-column]")) {
      const { column, year } = cell.dataset;
      const text = cell.querySelector("input").value.trim();
      columns[column] ??= null;
      if (text) columns[column] = [columns[column] ?? [], `${year}:${encodeURIComponent(text)}`].flat().join();
    }
    if (Object.keys(columns).length) mse.edit(columns);
  }

  document.addEventListener("input", ({ target }) => {
    if (!cellOf(target)) return;
    clearTimeout(typing);
    typing = setTimeout(write, TYPING_PAUSE_MS);
  });

  // Whatever is pressed next must find the last digits in the URL.
  for (const type of ["focusout", "pointerdown"]) document.addEventListener(type, write, true);

  // A block copied from a spreadsheet fills the cells to the right and below.
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (!cellOf(event.target) || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const start = event.target.closest("td");
    const { rows } = start.closest("tbody");
    const boxAt = (down, right) =>
      rows[start.parentElement.sectionRowIndex + down]?.cells[start.cellIndex + right]?.querySelector("input");
    const placed = text.split(/\r?\n/).flatMap((line, down) =>
      line.split("\t").map((value, right) => [boxAt(down, right), value]));
    if (placed.some(([box]) => !box)) {
      cellOf(event.target).querySelector(".remark").textContent = start.closest(".entries").dataset.tooBig;
      return;
    }
    // React notices a new value only through the native setter.
    const { set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
    for (const [box, value] of placed) {
      set.call(box, value);
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }
  });

  function send(file, { chooseTable, most }) {
    const reader = new FileReader();
    reader.onload = () => {
      dash_clientside.set_props({ type: "form", name: "file" }, { value: reader.result.split(",")[1] ?? "" });
      mse.act(chooseTable, file.name);
    };
    reader.readAsDataURL(file.slice(0, Number(most) + 1)); // One byte over is enough to be refused.
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-choose-table]");
    if (!button) return;
    const chooser = Object.assign(document.createElement("input"), { type: "file" });
    chooser.onchange = () => send(chooser.files[0], button.dataset);
    chooser.click();
  });
})();
