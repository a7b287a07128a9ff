// The designer's picture of a curve: its axes, the limits, the stock's reference levels, and today.
window.curvePicture = (() => {
  const SVG = "http://www.w3.org/2000/svg";
  const LETTER_WIDTH = 0.58; // Of the font's size, on average.

  // The largest of 1, 2 or 5 times a power of ten that is no more than `rough`.
  function round(rough) {
    const power = 10 ** Math.floor(Math.log10(rough));
    return power * [5, 2, 1].find((multiple) => multiple * power <= rough * 1.001);
  }

  const tidy = (value) => Number(value.toPrecision(12));
  const clip = (value, low, high) => Math.min(Math.max(value, low), high);

  function shown(value, axis) {
    const language = numerals.hasComma() ? "fr" : "en";
    return value.toLocaleString(language, { style: axis.share ? "percent" : "decimal", maximumSignificantDigits: 6 });
  }

  function valueAt(points, x, { steps, bend }) {
    const next = points.findIndex((point) => point.x > x);
    if (next < 1) return points.at(next).y;
    const [from, to] = [points[next - 1], points[next]];
    const share = steps ? 0 : (x - from.x) / (to.x - from.x);
    return from.y + ((to.y - from.y) * bend * share) / (1 + (bend - 1) * share);
  }

  // An axis stays as it is while it fits, so that the picture does not jump at each move.
  function span(values, axis, [from, to] = []) {
    const least = Math.min(axis.from, ...values);
    const most = Math.max(axis.to, ...values);
    const isWellUsed = most - least > 0.45 * (to - from);
    if (isWellUsed && (least > from || least === axis.least) && least >= from && most < to - 0.04 * (to - from)) return [from, to];
    const margin = 0.15 * (most - least || 1);
    const step = round(margin);
    const low = Math.max(axis.least ?? -Infinity, step * Math.floor((least - margin) / step));
    return [tidy(low), tidy(step * Math.ceil((most + margin) / step))];
  }

  function ticks([low, high], count) {
    const step = round((high - low) / count);
    const first = Math.ceil(low / step - 1e-9);
    return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => tidy((first + i) * step) + 0);
  }

  // Draws into `svg`, and returns the maps between values and pixels.
  function draw(svg, { x: across, y: up }, spans, points, marks) {
    const { width, height } = svg.getBoundingClientRect();
    const em = parseFloat(getComputedStyle(svg).fontSize);
    const wide = (text) => text.length * LETTER_WIDTH * em;
    const yTicks = ticks(spans.y, height > 18 * em ? 4 : 2.5);
    const left = Math.max(...yTicks.map((tick) => wide(shown(tick, up)))) + 1.3 * em;
    const [right, top, bottom] = [width - 1.2 * em, 1.7 * em, height - 2.4 * em];
    const scale = ([low, high], from, to) => ({
      pixel: (value) => from + ((to - from) * (clip(value, low, high) - low)) / (high - low),
      value: (pixel) => low + ((high - low) * (pixel - from)) / (to - from),
    });
    const [x, y] = [scale(spans.x, left, right), scale(spans.y, bottom, top)];
    const [parts, labels, taken] = [[], [], []];

    function add(tag, look, attributes, list = parts) {
      const part = document.createElementNS(SVG, tag);
      for (const [name, value] of Object.entries({ class: look, ...attributes })) part.setAttribute(name, value);
      list.push(part);
      return part;
    }
    const line = (look, x1, y1, x2, y2) => add("line", look, { x1, y1, x2, y2 });
    const box = (look, x1, y1, x2, y2) => add("rect", look, { x: x1, y: y1, width: x2 - x1, height: y2 - y1 });
    const write = (look, text, x, y, anchor) => (add("text", look, { x, y, "text-anchor": anchor }, labels).textContent = text);

    // A label goes at the first of the `places` that is inside the picture, and clear of all else.
    function label(look, text, places) {
      const size = wide(text);
      const boxes = places.map(([x, y, side]) => [clip(x - side * size, left + 3, width - size), clip(y, em, bottom - 4)]);
      const isClear = ([x, y]) => taken.every(([x2, y2, size2]) => Math.abs(y - y2) > 1.1 * em || x > x2 + size2 || x + size < x2);
      const isOffCurve = ([x, y]) => curve.every(([x2, y2]) => x2 < x || x2 > x + size || y2 < y - em || y2 > y + 0.3 * em);
      const [x1, y1] = boxes.filter(isClear).find(isOffCurve) ?? boxes.find(isClear) ?? boxes[0];
      taken.push([x1, y1, size]);
      write(look, text, x1, y1, "start");
    }

    for (const tick of yTicks) {
      line("rule", left, y.pixel(tick), right, y.pixel(tick));
      write("tick", shown(tick, up), left - 0.9 * em, y.pixel(tick) + 0.35 * em, "end");
    }
    for (const tick of ticks(spans.x, Math.max((right - left) / (2.5 * wide(shown(spans.x[1], across)) + 4 * em), 1.5))) {
      line("rule", x.pixel(tick), top, x.pixel(tick), bottom);
      write("tick", shown(tick, across), x.pixel(tick), bottom + 2 * em, "middle");
    }
    for (const point of points) {
      for (const rows of [-0.2, 0.9]) taken.push([x.pixel(point.x) - 1.1 * em, y.pixel(point.y) + rows * em, 2.2 * em]);
    }

    // Each corner is taken from both sides, so that steps are upright.
    const { today, lifted, allowed, bounds } = marks;
    const tiny = 1e-9 * (spans.x[1] - spans.x[0]);
    const corners = [...points.map((point) => point.x), ...(lifted ? [lifted.at] : [])].flatMap((at) => [at - tiny, at]);
    const even = Array.from({ length: 161 }, (_, i) => x.value(left + ((right - left) * i) / 160));
    const xs = [...even, ...corners].sort((a, b) => a - b);
    const own = (at) => valueAt(points, at, marks);
    const within = (value, band) => clip(value, band?.low ?? -Infinity, band?.high ?? Infinity);
    const limited = (at) => within(within(marks.scale * own(at), lifted && at < lifted.at ? null : allowed), bounds);
    const curve = xs.map((at) => [x.pixel(at), y.pixel(own(at))]);
    const path = (of) => xs.map((at) => `${x.pixel(at).toFixed(1)},${y.pixel(of(at)).toFixed(1)}`).join(" ");

    const start = lifted ? x.pixel(lifted.at) : left;
    if (start > left) box("lifted", left, top, start, bottom);
    add("polygon", "under", { points: `${left},${bottom} ${path(own)} ${right},${bottom}` });
    const isLimited = xs.some((at) => Math.abs(limited(at) - own(at)) > 1e-9 * spans.y[1]);
    if (isLimited) add("polyline", "limited", { points: path(limited) });
    add("polyline", "own", { points: path(own) });

    if (today) {
      const [cx, cy] = [x.pixel(today.at), y.pixel(today.gives ?? limited(today.at))];
      line("today", cx, top, cx, bottom);
      if (today.tac) add("path", "today", { d: `M${cx} ${cy - 0.6 * em}l${0.6 * em} ${0.6 * em}l${-0.6 * em} ${0.6 * em}l${-0.6 * em} ${-0.6 * em}z` });
      label("today", today.label, [[cx, top - 0.5 * em, 0.5]]);
      const beside = [-0.8, 1.6, -1.5, 2.8, -2.7].flatMap((rows) => [[cx + 0.8 * em, cy + rows * em, 0], [cx - 0.8 * em, cy + rows * em, 1]]);
      if (today.tac) label("today", today.tac, beside);
    }
    for (const { at, label: text, look } of marks.levels ?? []) {
      if (at < spans.x[0] || at > spans.x[1]) continue;
      line(look, x.pixel(at), top, x.pixel(at), bottom);
      label(look, text, [[x.pixel(at), top - 0.5 * em, 0.5], ...[1.2, 2.4, 3.6].map((rows) => [x.pixel(at) + 4, top + rows * em, 0])]);
    }
    for (const [band, from] of [[allowed, start], [bounds, left]]) {
      for (const [at, text, side] of [[band?.low, band?.lowLabel, 1.15], [band?.high, band?.highLabel, -0.4]]) {
        if (!text || at > spans.y[1]) continue;
        line("bound", from, y.pixel(at), right, y.pixel(at));
        label("bound", text, [side, 0.75 - side].flatMap((rows) => [[right, y.pixel(at) + rows * em, 1], [from + 4, y.pixel(at) + rows * em, 0]]));
      }
    }
    if (start > left) label("bound", lifted.label, [1.2, 2.4, 3.6, 4.8].map((rows) => [left + 4, top + rows * em, 0]));
    svg.replaceChildren(...parts, ...labels);
    return { x, y, isLimited };
  }

  return { draw, span, shown, round, tidy, clip, valueAt };
})();
