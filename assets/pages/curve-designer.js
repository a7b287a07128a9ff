// The designer: a curve's points are dragged, moved by the keys, typed, added and removed.
// Each change goes into the scenario as any control's does. The server sends back what to mark.
(() => {
  const TYPING_PAUSE_MS = 250;
  const SNAP_PIXELS = 7;
  const STEPS_ACROSS = 80; // At least so many steps of the arrow keys, or of a drag, span an axis.
  const ARROWS = { ArrowLeft: ["x", -1], ArrowRight: ["x", 1], ArrowDown: ["y", -1], ArrowUp: ["y", 1] };
  const designers = new WeakMap();

  function make(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // As the page writes it: "5,000" is five thousand, unless the reader's comma is the decimal sign.
  function read(typed, axis) {
    const bare = typed.replace(/%\s*$/, "").replace("−", "-").trim();
    const isGrouped = /^-?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?$/.test(bare);
    const english = isGrouped ? bare.replace(/[, ]/g, "") : bare.replace(",", ".");
    const value = bare ? Number(numerals.hasComma() ? numerals.read(bare) : english) : NaN;
    return axis.share || (axis.isRatio && typed.includes("%")) ? curvePicture.tidy(value / 100) : value;
  }

  class Designer {
    constructor(host) {
      this.host = host;
      this.source = host.dataset.curve;
      const { at, gives, marks, ...rest } = JSON.parse(this.source);
      Object.assign(this, rest, { marks, spans: {}, listeners: new AbortController() });
      this.points = at.map((x, i) => ({ x, y: gives[i] }));
      this.svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
      this.svg.setAttribute("aria-hidden", "true");
      this.part(".plot").replaceChildren(this.svg);
      this.part(".pairs").replaceChildren();
      this.points.forEach((point) => this.equip(point));
      this.arrange();
      const { signal } = this.listeners;
      this.svg.addEventListener("dblclick", (event) => this.add(this.under(event)));
      this.part(".add-point").addEventListener("click", () => this.add(this.between()), { signal });
      const resizing = new ResizeObserver(() => this.draw());
      resizing.observe(this.svg);
      signal.addEventListener("abort", () => resizing.disconnect());
    }

    part(selector) {
      return this.host.querySelector(selector);
    }

    get sorted() {
      return [...this.points].sort((a, b) => a.x - b.x);
    }

    // Gives a point its handle on the picture, and its pair of boxes.
    equip(point) {
      const handle = make("button", { className: "handle", type: "button" });
      handle.setAttribute("aria-describedby", this.part(".how").id);
      handle.onpointerdown = (event) => this.grab(point, event);
      handle.onkeydown = (event) => this.press(point, event);
      const box = (side) => make("input", {
        autocomplete: "off",
        inputMode: this.axes[side].least === 0 ? "decimal" : "text", // A phone's number pad has no minus.
        oninput: () => this.type(point, side),
        onkeydown: ({ key }) => key === "Enter" && this.settle(),
      });
      const boxes = { x: box("x"), y: box("y") };
      const remove = make("button", { className: "button quiet", type: "button", onclick: () => this.remove(point) }, "×");
      const number = make("span", { className: "number" });
      const row = make("li", {}, number, boxes.x, make("span", { className: "to" }, "→"), boxes.y, remove);
      row.addEventListener("focusout", ({ relatedTarget }) => this.part(".pairs").contains(relatedTarget) || setTimeout(() => this.settle()));
      Object.assign(point, { handle, boxes, remove, number, row });
      this.fill(point);
    }

    fill(point) {
      for (const [side, box] of Object.entries(point.boxes)) {
        box.value = numerals.written(curvePicture.tidy(point[side] * (this.axes[side].share ? 100 : 1)));
        this.flag(box, "");
      }
    }

    // The message stays for as long as any box holds what cannot be used, and no longer.
    flag(box, problem) {
      Object.assign(box, { problem, ariaInvalid: String(Boolean(problem)) });
      this.showProblem();
    }

    showProblem() {
      const wrong = this.part(".pairs").querySelector('[aria-invalid="true"]');
      this.part(".problem").textContent = this.words.problems[wrong?.problem] ?? "";
    }

    // Puts the handles and the boxes in the order of the points, and numbers them.
    arrange() {
      this.points = this.sorted;
      const focused = document.activeElement;
      const [plot, list] = [this.part(".plot"), this.part(".pairs")];
      this.points.forEach((point, i) => {
        if (list.children[i] !== point.row) list.insertBefore(point.row, list.children[i] ?? null);
        if (plot.children[i + 1] !== point.handle) plot.insertBefore(point.handle, plot.children[i + 1] ?? null);
        const say = (words) => words.replace("{number}", i + 1);
        point.number.textContent = point.handle.textContent = i + 1;
        point.boxes.x.ariaLabel = say(this.words.x);
        point.boxes.y.ariaLabel = say(this.words.y);
        point.remove.ariaLabel = point.remove.title = say(this.words.remove);
        point.remove.disabled = this.points.length < 2;
      });
      if (this.host.contains(focused)) focused.focus({ preventScroll: true });
      this.part(".add-point").disabled = this.points.length >= this.most;
      this.draw();
    }

    draw() {
      if (!this.svg.clientWidth) return;
      const { today, levels = [], lifted, allowed, bounds } = this.marks;
      const marked = {
        x: [today?.at, lifted?.at, ...levels.map((level) => level.isRough || level.at)],
        y: [today?.gives, allowed?.low, bounds?.low, ...this.points.map(({ y }) => y * this.marks.scale)],
      };
      for (const side of this.held ? [] : ["x", "y"]) {
        const values = [...this.points.map((point) => point[side]), ...marked[side].filter(Number.isFinite)];
        this.spans[side] = curvePicture.span(values, this.axes[side], this.spans[side]);
      }
      this.scales = curvePicture.draw(this.svg, this.axes, this.spans, this.sorted, this.marks);
      if (!this.held) this.host.dataset.limited = this.scales.isLimited;
      for (const point of this.points) {
        Object.assign(point.handle.style, { left: `${this.scales.x.pixel(point.x)}px`, top: `${this.scales.y.pixel(point.y)}px` });
        point.handle.ariaLabel = this.inWords(point);
      }
    }

    inWords(point) {
      const facts = { number: point.number.textContent };
      for (const side of ["x", "y"]) facts[side] = curvePicture.shown(point[side], this.axes[side]);
      return this.words.point.replace(/{(\w+)}/g, (_, name) => facts[name]);
    }

    mark(text) {
      if (!text || text === this.marked) return;
      this.marked = text;
      this.marks = JSON.parse(text);
      this.draw();
    }

    send() {
      clearTimeout(this.typing);
      // A "+" parts the values, so none may be written as 1e+21.
      const listed = (side) => this.sorted.map((point) => String(point[side]).replace("e+", "e")).join("+");
      if (this.host.isConnected) mse.edit({ ...this.replaced, [this.keys.x]: listed("x"), [this.keys.y]: listed("y") });
    }

    step(side) {
      const [low, high] = this.spans[side];
      return curvePicture.round((high - low) / STEPS_ACROSS);
    }

    rounded(value, side) {
      return curvePicture.tidy(this.step(side) * Math.round(value / this.step(side))) + 0;
    }

    // The values under the pointer, in round numbers or at one of the stock's reference levels.
    under({ clientX, clientY }, offset = { x: 0, y: 0 }) {
      const frame = this.svg.getBoundingClientRect();
      const pixels = { x: clientX - offset.x - frame.left, y: clientY - offset.y - frame.top };
      const at = (side) => this.rounded(curvePicture.clip(this.scales[side].value(pixels[side]), ...this.spans[side]), side);
      const level = this.marks.levels?.find(({ at }) => Math.abs(this.scales.x.pixel(at) - pixels.x) < SNAP_PIXELS);
      return { x: level?.at ?? at("x"), y: at("y") };
    }

    // A point stops at its neighbours, where the curve then jumps.
    move(point, { x = point.x, y = point.y }) {
      const place = this.points.indexOf(point);
      const [before, after] = [this.points[place - 1]?.x ?? -Infinity, this.points[place + 1]?.x ?? Infinity];
      x = curvePicture.clip(x, before, after);
      [x, y] = [Math.max(x, this.axes.x.least ?? x), Math.max(y, this.axes.y.least ?? y)];
      if (x === point.x && y === point.y) return;
      Object.assign(point, { x, y });
      this.fill(point);
      this.draw();
      this.send();
    }

    grab(point, event) {
      if (event.button) return;
      this.settle();
      const { handle } = point;
      const frame = handle.getBoundingClientRect();
      const offset = { x: event.clientX - frame.left - frame.width / 2, y: event.clientY - frame.top - frame.height / 2 };
      const start = { x: point.x, y: point.y };
      this.held = point;
      // A new warning, or a longer sentence, must not move the picture under the hand.
      const still = [document.querySelector(".summary"), this.part(".plot")];
      const heights = still.map((part) => part.getBoundingClientRect().height);
      still.forEach((part, i) => (part.style.cssText = `flex: none; height: ${heights[i]}px`));
      document.body.dataset.held = "";
      handle.setPointerCapture(event.pointerId);
      handle.onpointermove = (moved) => {
        // A typed value is kept until the hand really moves that way.
        const to = this.under(moved, offset);
        if (Math.abs(moved.clientX - event.clientX) < 3) to.x = start.x;
        if (Math.abs(moved.clientY - event.clientY) < 3) to.y = start.y;
        this.move(point, to);
      };
      handle.onlostpointercapture = () => {
        handle.onpointermove = this.held = null;
        still.forEach((part) => (part.style.cssText = ""));
        delete document.body.dataset.held;
        this.draw();
      };
    }

    press(point, event) {
      if (["Delete", "Backspace"].includes(event.key)) return this.remove(point);
      if (!(event.key in ARROWS) || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.settle();
      const [side, way] = ARROWS[event.key];
      let to = this.rounded(point[side] + way * this.step(side) * (event.shiftKey ? 10 : 1), side);
      for (const { at } of (side === "x" && this.marks.levels) || []) if ((at - point.x) * (to - at) > 0) to = at;
      this.move(point, { [side]: to });
      this.part(".said").textContent = this.inWords(point);
    }

    type(point, side) {
      const [box, axis] = [point.boxes[side], this.axes[side]];
      const value = read(box.value, axis);
      const isNumber = Number.isFinite(value) && Math.abs(value) < 1e15;
      const problem = !isNumber ? "number" : value < (axis.least ?? value) ? "negative" : "";
      this.flag(box, problem);
      if (problem) return;
      point[side] = value;
      this.draw();
      clearTimeout(this.typing);
      this.typing = setTimeout(() => this.settle(false), TYPING_PAUSE_MS);
      this.isUnsent = true;
    }

    // Typed points are sent after a pause, and change places only once the typing is over.
    settle(isOver = true) {
      if (this.isUnsent) this.send();
      this.isUnsent = false;
      if (isOver && this.sorted.some((point, i) => point !== this.points[i])) this.arrange();
    }

    // On the curve, halfway across its widest gap, so that the rule stays as it is.
    between() {
      const xs = this.sorted.map((point) => point.x);
      const ends = xs.length > 1 ? xs : [...xs, this.spans.x[1]];
      const gaps = ends.slice(1).map((end, i) => end - ends[i]);
      const widest = gaps.indexOf(Math.max(...gaps));
      const middle = ends[widest] + gaps[widest] / 2;
      const x = gaps[widest] > 2 * this.step("x") ? this.rounded(middle, "x") : curvePicture.tidy(middle);
      return { x, y: Number(curvePicture.valueAt(this.sorted, x, this.marks).toPrecision(4)) };
    }

    add(point) {
      if (this.points.length >= this.most || this.points.some(({ x }) => x === point.x)) return;
      this.points.push(point);
      this.equip(point);
      this.arrange();
      point.handle.focus({ preventScroll: true });
      this.send();
    }

    remove(point) {
      if (this.points.length < 2) return;
      const place = this.points.indexOf(point);
      this.points.splice(place, 1);
      point.handle.remove();
      point.row.remove();
      this.showProblem();
      this.arrange();
      this.points[Math.max(place - 1, 0)].handle.focus({ preventScroll: true });
      this.send();
    }
  }

  // Another axis needs other points, which the server chooses. The keyboard stays on the menu.
  let changedAxis;
  document.addEventListener("change", ({ target }) => {
    if (!target.matches("select[data-axis]")) return;
    changedAxis = target.dataset.axis;
    mse.act(target.dataset.act, target.value);
  });

  const hosts = document.getElementsByClassName("designer");

  function refresh() {
    for (const host of hosts) {
      const old = designers.get(host);
      if (old?.source !== host.dataset.curve) {
        old?.listeners.abort();
        designers.set(host, new Designer(host));
        if (document.activeElement === document.body) document.querySelector(`[data-axis="${changedAxis}"]`)?.focus({ preventScroll: true });
        changedAxis = null;
      }
      designers.get(host).mark(host.querySelector(".marks")?.textContent);
    }
  }

  const watched = { subtree: true, childList: true, characterData: true, attributeFilter: ["data-curve"] };
  new MutationObserver(refresh).observe(document.documentElement, watched);
})();
