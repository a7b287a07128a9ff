// A technical term shows its meaning where it stands, on hover, focus or a tap.
(() => {
  const MARGIN = 8;
  const tip = Object.assign(document.createElement("div"), { id: "meaning", role: "tooltip", hidden: true });
  let shown = null;

  function show(term) {
    if (term === shown) return;
    shown?.removeAttribute("aria-describedby");
    tip.hidden = !(shown = term);
    if (!term) return;
    document.body.append(tip);
    tip.textContent = term.dataset.meaning;
    term.setAttribute("aria-describedby", tip.id);
    const { left, bottom } = term.getBoundingClientRect();
    const room = document.documentElement.clientWidth - tip.offsetWidth - MARGIN;
    tip.style.translate = `${scrollX + Math.max(Math.min(left, room), MARGIN)}px ${scrollY + bottom}px`;
  }

  for (const type of ["pointerover", "focusin", "click"]) {
    document.addEventListener(type, ({ target }) => target === tip || show(target.closest?.("[data-meaning]") ?? null));
  }
  document.addEventListener("keydown", ({ key }) => key === "Escape" && show(null));
})();
