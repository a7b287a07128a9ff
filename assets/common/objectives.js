// The objective editor: joins each sentence's fields into text, and writes the URL's `goal` keys.
(() => {
  const TYPING_PAUSE_MS = 350;
  const editor = () => document.querySelector(".objective-editor");
  const rows = () => [...editor().querySelectorAll("li")];
  let typing;

  function read(field) {
    if (field.matches("select")) return field.value;
    const { kind } = field.dataset;
    // A comma is a decimal sign, unless it sets off thousands as the page's own figures do.
    const typed = field.querySelector("input").value.trim();
    const isGrouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(typed);
    const english = isGrouped ? typed.replaceAll(",", "") : typed.replace(",", ".");
    const text = numerals.hasComma() ? numerals.read(typed) : english;
    const value = Number(text);
    if (!text || !Number.isFinite(value)) throw new RangeError(editor().dataset.number);
    if (kind === "chance" && (value < 0 || value > 100)) throw new RangeError(editor().dataset.share);
    return String(kind === "number" ? value : Number((value / 100).toPrecision(12)));
  }

  const fill = (text, row) =>
    text.replace(/{(\w+)}/g, (_, part) => fill(read(row.querySelector(`[data-part="${part}"]`)), row));

  // An empty `goal` means no objectives; none at all would bring back the stock's own.
  function write(goals, needsRebuild) {
    clearTimeout(typing);
    mse.edit({ goal: goals.length ? goals : "" }, needsRebuild);
  }

  function changed(field) {
    const row = field.closest("li");
    try {
      row.dataset.goal = fill(row.dataset.template, row);
    } catch (error) {
      clearTimeout(typing);
      row.dataset.state = "wrong";
      row.querySelector(".remark").textContent = error.message;
      return;
    }
    const send = () => editor() && write(rows().map((r) => r.dataset.goal), !!field.dataset.rebuild);
    if (field.dataset.rebuild) refocus(`[data-key="${row.dataset.key}"] [data-part="${field.dataset.part}"]`);
    clearTimeout(typing);
    if (field.matches("select")) send();
    else typing = setTimeout(send, TYPING_PAUSE_MS);
  }

  // A new layout would otherwise send the keyboard back to the top of the page.
  function refocus(selector) {
    const old = document.querySelector(selector);
    const watcher = new MutationObserver(() => {
      const found = document.querySelector(selector);
      if (!found || found === old) return;
      watcher.disconnect();
      if (document.activeElement === document.body) found.focus({ preventScroll: true });
    });
    watcher.observe(document.getElementById("page"), { childList: true, subtree: true });
    setTimeout(() => watcher.disconnect(), 10_000);
  }

  document.addEventListener("input", ({ target }) => {
    const field = target.closest(".objective-editor [data-part]");
    if (field) changed(field);
  });

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button?.dataset.refocus) refocus(`[data-refocus="${CSS.escape(button.dataset.refocus)}"]`);
    if (!button?.matches(".objective-editor :is([data-add], [data-remove])")) return;
    const kept = rows().filter((row) => !row.contains(button)).map((row) => row.dataset.goal);
    const { add } = button.dataset;
    refocus(add ? `[data-key="goal.${kept.length}"] select` : ".objective-editor [data-add]");
    write(add ? [...kept, add] : kept, true);
  });
})();
