// The Export menu closes like any other, and can hand a scenario file to the server.
(() => {
  const MOST_BYTES = 20_000; // What an action can carry, and far more than a scenario needs.
  const openMenu = () => document.querySelector(".export-menu[open]");

  function close(menu) {
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }

  function chooseFile(action) {
    const input = Object.assign(document.createElement("input"), { type: "file", accept: ".toml,.txt" });
    input.addEventListener("change", async () => {
      // A longer file is some other kind: sent empty, it is refused as such.
      const [file] = input.files;
      const bytes = file.size > MOST_BYTES ? [] : new Uint8Array(await file.arrayBuffer());
      mse.act(action, String.fromCharCode(...bytes));
    });
    input.click();
  }

  document.addEventListener("click", ({ target }) => {
    const action = target.closest("[data-open-file]")?.dataset.openFile;
    if (action) chooseFile(action);
    if (openMenu() && !target.closest(".export-menu summary, .report-form :not(.button)") && !target.matches(".report-form")) close(openMenu());
  });

  document.addEventListener("keydown", ({ key }) => key === "Escape" && openMenu() && close(openMenu()));
})();
