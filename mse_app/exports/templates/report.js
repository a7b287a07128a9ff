// Each chart has one size on screen and on paper, so printing needs no redraw.
(async () => {
  const figures = JSON.parse(document.getElementById("figures").textContent);
  await document.fonts.load("12px Inter");
  fit(document.getElementById("first-page"));
  const frames = [...document.querySelectorAll(".plot")];
  const draw = (frame, i) => Plotly.newPlot(frame, { ...figures[i], config: { displayModeBar: false } });
  await Promise.all(frames.map(draw));
  document.body.dataset.drawn = "true";

  // The largest type at which it prints on one sheet of Letter, which is shorter than A4.
  function fit(page) {
    const SHEET_PX = (245 / 25.4) * 96;
    document.body.classList.add("measuring");
    for (let size = 10; page?.offsetHeight > SHEET_PX && size >= 7; size -= 0.25) page.style.setProperty("--size", `${size}pt`);
    document.body.classList.remove("measuring");
  }
})();
