// While a slider moves, lines, markers and words are changed where they stand, at a small part of
// the cost of drawing them. They are drawn again at rest. See mse_app/figures/moving.py.
window.moving = (() => {
  const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const withoutBold = (text) => text?.replace(/<b>.*?<\/b>/, "");

  function fits(plot, { ranges: [across, up], slack, shapes, traces }) {
    const { xaxis, yaxis } = plot.layout;
    const growth = up[1] / yaxis?.range?.[1];
    const isInScale = isSame(xaxis?.range, across) && growth <= slack && growth >= 1 / slack;
    if (!isInScale || !isSame(plot.layout.shapes ?? [], shapes)) return false;
    return traces.length === plot.data.length && traces.every(([x], at) => !x.length || plot._fullData[at].visible === true);
  }

  function moveTraces(plot, traces) {
    const { xaxis, yaxis } = plot._fullLayout;
    let before = null;
    traces.forEach(([x, y], at) => {
      const { uid, fill } = plot._fullData[at];
      const group = plot.querySelector(`.scatterlayer .trace${uid}`);
      if (!group) return;
      const points = x.map((_, i) => (x[i] === null || y[i] === null ? null
        : `${xaxis.l2p(x[i]).toFixed(2)},${yaxis.l2p(y[i]).toFixed(2)}`));
      const known = points.filter(Boolean);
      const line = points.map((point, i) => (point ? (points[i - 1] ? "L" : "M") + point : "")).join("");
      group.querySelectorAll(".js-line").forEach((path, part) => set(path, "d", part ? "" : line));
      // A band's fill belongs to the trace below it.
      if (fill === "tonexty") set(before.group.querySelector(".js-fill"), "d", `M${[...known, ...before.known.reverse()].join("L")}Z`);
      for (const mark of group.querySelectorAll(".point")) place(mark, points[mark.__data__.i]);
      for (const label of group.querySelectorAll(".textpoint text")) {
        const point = points[label.__data__.i];
        const [atX, atY] = point?.split(",") ?? [];
        place(label, point && `${atX - label.getAttribute("x")},${atY - label.getAttribute("y")}`);
      }
      before = { group, known };
    });
  }

  const place = (mark, point) => set(mark, "transform", point ? `translate(${point})` : "scale(0)");

  // A figure in bold is replaced. A note that changes in any other way waits, unseen, for the rest.
  function moveNotes(plot, notes) {
    for (const note of plot.querySelectorAll(".annotation")) {
      const [was, is] = [plot.layout.annotations, notes].map((all) => all[note.dataset.index]);
      const isKept = is && isSame([was.x, was.y, withoutBold(was.text)], [is.x, is.y, withoutBold(is.text)]);
      set(note, "visibility", isKept ? "visible" : "hidden");
      const bold = isKept && note.querySelector("tspan[style*=bold]");
      if (bold) set(bold, "#text", is.text.match(/<b>(.*?)<\/b>/)[1]);
    }
  }

  // False where the axes or the traces have changed, so that Plotly must draw it.
  function moveChart(plot, frame) {
    if (!plot?._fullLayout || !fits(plot, frame)) return false;
    moveTraces(plot, frame.traces);
    moveNotes(plot, frame.notes);
    plot.dispatchEvent(new Event("moved"));
    return true;
  }

  // Words and classes change in place. False where the parts differ, so that Dash must draw it.
  function moveWords(node, children) {
    const parts = [children].flat().filter((part) => part !== null && part !== undefined && part !== "");
    return parts.length === node?.childNodes.length && parts.every((part, at) => {
      const child = node.childNodes[at];
      if (child.nodeName !== (part.type?.toUpperCase() ?? "#text")) return false;
      if (!part.type) return set(child, "#text", String(part)), true;
      if (part.props.className) set(child, "class", part.props.className);
      return moveWords(child, part.props.children);
    });
  }

  // What was changed is put back before Plotly or Dash draws: they skip what they think is right.
  const originals = new Map();
  const read = (node, name) => (name === "#text" ? node.textContent : node.getAttribute(name));

  function write(node, name, value) {
    if (name === "#text") node.textContent = value;
    else if (value === null) node.removeAttribute(name);
    else node.setAttribute(name, value);
  }

  function set(node, name, value) {
    if (!node || read(node, name) === value) return;
    originals.set(node, { [name]: read(node, name), ...originals.get(node) });
    write(node, name, value);
  }

  function restore(part) {
    for (const [node, values] of originals) {
      if (node.isConnected && !part.contains(node)) continue;
      for (const [name, value] of Object.entries(values)) write(node, name, value);
      originals.delete(node);
    }
  }

  return { moveChart, moveWords, restore };
})();
