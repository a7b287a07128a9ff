// Each chart downloads as an image, and its numbers as CSV.
(() => {
  const plain = (markup) =>
    new DOMParser().parseFromString(String(markup), "text/html").body.textContent;

  // A spreadsheet would run text that starts like a formula.
  function cell(value) {
    if (typeof value !== "string") return value ?? "";
    return `"${plain(value).replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
  }

  function rows({ name, x = [], y = [], z, r, theta, meta }) {
    if (meta?.rows) return meta.rows.map((row) => [name, ...row]);
    if (z) return y.flatMap((atY, j) => x.map((atX, i) => [name, atX, atY, z[j][i]]));
    if (r) return theta.map((spoke, i) => [name, spoke, r[i]]);
    return x.map((atX, i) => [name, atX, y[i]]);
  }

  function csv({ data, layout }) {
    const title = (axis) => layout[axis]?.title?.text ?? axis[0];
    const header = layout.meta?.columns ?? ["series", title("xaxis"), title("yaxis")];
    const table = [header, ...data.filter((trace) => trace.name).flatMap(rows)];
    const text = table.map((row) => row.map(cell).join(",")).join("\r\n");
    return `data:text/csv;charset=utf-8,${encodeURIComponent(`\ufeff${text}\r\n`)}`;
  }

  function image({ data, layout }, title) {
    const margin = { ...layout.margin, t: (layout.margin?.t ?? 10) + 50 };
    const text = title.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    const legend = { yref: "paper", yanchor: "bottom", ...layout.legend }; // Under the title.
    const printed = { ...layout, margin, legend, paper_bgcolor: "#fff", title: { text, x: 0.02 } };
    return Plotly.toImage({ data, layout: printed }, { width: 900, height: 560, scale: 2 });
  }

  document.addEventListener("click", async ({ target }) => {
    const format = target.closest("[data-save]")?.dataset.save;
    const card = format && target.closest(".chart");
    const plot = card && card.querySelector(".js-plotly-plot");
    if (!plot?.data) return;
    const title = card.querySelector("h2, h3").textContent;
    const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
    mse.save(`${name}.${format}`, format === "csv" ? csv(plot) : await image(plot, title));
  });
})();
