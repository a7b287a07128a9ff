// The keys of a presentation, and of the clickers that stand in for them.
(() => {
  const STEPS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1, Home: -Infinity, End: Infinity };

  document.addEventListener("keydown", (event) => {
    const show = document.querySelector(".present");
    const isTyping = event.target.closest("input, select, textarea");
    if (!show || isTyping || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") return show.querySelector(".leave").click();
    // A table that has the focus and is too wide keeps its arrows, to scroll by.
    const isScrolling = event.target.matches(".table") && event.target.scrollWidth > event.target.clientWidth;
    if (!(event.key in STEPS) || isScrolling) return;
    event.preventDefault();
    // From the URL, so that a press made before the last chart has arrived still counts.
    const slides = show.dataset.slides.split(" ");
    const at = Math.max(slides.indexOf(new URLSearchParams(mse.search()).get("slide")), 0);
    const to = Math.min(Math.max(at + STEPS[event.key], 0), slides.length - 1);
    if (to !== at) mse.edit({ slide: slides[to] }, true);
  });

  document.addEventListener("click", ({ target }) => {
    const isToggle = target.closest("[data-fullscreen]");
    if (document.fullscreenElement && (isToggle || target.closest(".present .leave"))) document.exitFullscreen();
    else if (isToggle) document.documentElement.requestFullscreen();
  });
})();
