// Files that are chosen or dropped go into a hidden form field, and from there to an action.
(() => {
  const encoded = (file) =>
    new Promise((resolve, reject) => {
      const reader = Object.assign(new FileReader(), { onerror: reject });
      reader.onload = () => resolve([file.name, reader.result.split("base64,")[1] ?? ""]);
      reader.readAsDataURL(file);
    });

  async function send(files, button) {
    const { chooseFiles, most, tooBig, unreadable } = button.dataset;
    const refusal = button.parentElement.querySelector(".refusal");
    const isTooBig = files.reduce((sum, file) => sum + file.size, 0) > Number(most);
    refusal.textContent = isTooBig ? tooBig : "";
    if (isTooBig || !files.length) return;
    const pairs = await Promise.all(files.map(encoded)).catch(() => null);
    if (!pairs) return void (refusal.textContent = unreadable);
    dash_clientside.set_props({ type: "form", name: "files" }, { value: JSON.stringify(pairs) });
    mse.act(chooseFiles);
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-choose-files]");
    if (!button) return;
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    input.onchange = () => send([...input.files], button);
    input.click();
  });

  // The whole page takes a drop: beside the zone, the browser would leave to show the file.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      const zone = document.querySelector(".drop");
      if (!zone || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop") send([...event.dataTransfer.files], zone.querySelector("button"));
    });
  }
})();
