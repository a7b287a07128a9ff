// The Graph of mse_app/ui/graph.py: a Plotly figure that fills its frame.
window.mse_charts = (() => {
  const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, responsive: true };
  // Plotly is a deferred script, so that the rest of the page need not wait for it.
  const plotlyLoaded = new Promise((done) => addEventListener("DOMContentLoaded", done));

  async function whileBusy(plot, work) {
    plot.toggleAttribute("data-drawing", true);
    try {
      await plotlyLoaded;
      if (plot.isConnected) await work();
    } finally {
      plot.toggleAttribute("data-drawing", false);
    }
  }

  function draw(plot, figure) {
    const { data, layout: { width, height, ...layout } } = structuredClone(figure); // Plotly writes in it.
    whileBusy(plot, () => Plotly.react(plot, data, { ...layout, autosize: true }, CONFIG));
  }

  const frames = new ResizeObserver((changes) => {
    for (const { target: plot, contentRect: { width, height } } of changes) {
      const drawn = plot._fullLayout;
      const isOff = drawn && Math.max(Math.abs(drawn.width - width), Math.abs(drawn.height - height)) > 1;
      if (isOff && width) whileBusy(plot, () => Plotly.Plots.resize(plot));
    }
  });

  function Graph({ id, figure }) {
    const place = React.useRef();
    React.useEffect(() => draw(place.current, figure), [figure]);
    React.useEffect(() => {
      const plot = place.current;
      frames.observe(plot);
      return () => {
        frames.unobserve(plot);
        window.Plotly?.purge(plot);
      };
    }, []);
    const facts = { id, className: "graph", "data-better": figure.layout.meta?.better };
    return React.createElement("div", facts, React.createElement("div", { ref: place }));
  }

  return { Graph };
})();
