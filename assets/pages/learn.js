// Enter in the box for a TAC presses the button beside it.
document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target.matches(".moves .own input")) {
    target.closest(".own").querySelector("[data-action]").click();
  }
});
