// In a chart marked data-opens, a click on a point hands its customdata to that action.
(() => {
  function open({ points, event }) {
    const spec = points[0]?.customdata;
    const action = event.target.closest("[data-opens]")?.dataset.opens;
    if (spec && action) mse.act(action, spec);
  }

  // A chart loses its listeners whenever it is laid out afresh, so attach just before each click.
  document.addEventListener("pointerdown", ({ target }) => {
    const plot = target.closest?.("[data-opens] .js-plotly-plot");
    plot?.removeListener?.("plotly_click", open);
    plot?.on?.("plotly_click", open);
  }, true);
})();
