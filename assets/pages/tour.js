// The tour's step is kept on the root element, so that it outlasts a new layout of the page.
(() => {
  const SEEN = "mse.tour.seen";
  const root = document.documentElement;
  const button = (move) => document.querySelector(`[data-tour-move="${move}"]`);

  // A browser may refuse storage. The tour is then offered on each visit.
  function stored(use) {
    try { return use(localStorage); } catch { return null; }
  }

  function show(step) {
    if (step > document.querySelectorAll(".tour .steps p").length) return close();
    root.dataset.tour = step;
    if (step === 1) button("next").focus();
    const subjects = [...document.querySelectorAll(".workbench :is(.control, .button, .headline, .chart)")];
    const subject = subjects.find((part) => getComputedStyle(part).getPropertyValue("--toured"));
    subject?.scrollIntoView({ block: innerWidth > 760 ? "nearest" : "center" });
  }

  function close() {
    delete root.dataset.tour;
    stored((storage) => storage.setItem(SEEN, "true"));
    button("start")?.focus({ preventScroll: true });
  }

  const moves = {
    start: () => show(1),
    back: () => show(Number(root.dataset.tour) - 1),
    next: () => show(Number(root.dataset.tour) + 1),
    close,
  };

  document.addEventListener("click", ({ target }) => {
    moves[target.closest("[data-tour-move]")?.dataset.tourMove]?.();
  });
  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape" && target.closest(".tour")) close();
  });
  if (!stored((storage) => storage.getItem(SEEN))) root.dataset.tour = 1;
})();
