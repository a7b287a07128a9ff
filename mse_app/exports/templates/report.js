// Each chart has one size on screen and on paper, so printing needs no redraw.
(async () => {
  const figures = JSON.parse(document.getElementById("figures").textContent);
  await document.fonts.load("12px Inter");
  const frames = [...document.querySelectorAll(".plot")];
  const draw = (frame, i) => Plotly.newPlot(frame, { ...figures[i], config: { displayModeBar: false } });
  await Promise.all(frames.map(draw));
  document.body.dataset.drawn = "true";
})();
