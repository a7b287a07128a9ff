// Controls write their value into the URL, and keep a slider and its number box in step.
(() => {
  window.dash_clientside = window.dash_clientside ?? {};
  const scripts = (dash_clientside.mse = dash_clientside.mse ?? {});
  const cause = () => dash_clientside.callback_context.triggered_id;
  const isNumber = (text) => text !== "" && Number.isFinite(Number(text));

  // A decimal comma is read as a point. "1,500" could be either, so the server asks about it.
  function typed(box, { percent, ratio }) {
    if (ratio && /%\s*$/.test(box)) return stored(typed(box, { percent: true }), { share: true });
    const text = (percent ? box.replace(/%\s*$/, "") : box).trim();
    if (numerals.hasComma()) return numerals.read(text);
    return /^-?[1-9]\d{0,2},\d{3}$/.test(text) ? text : text.replace(",", ".");
  }

  // A share is typed as 15, and the URL holds 0.15.
  const stored = (text, { share }) => (share && isNumber(text) ? String(Number((text / 100).toPrecision(12))) : text);

  scripts.choose = (value, { key, rebuild }) => {
    const text = Array.isArray(value) ? value.map(encodeURIComponent).join("+") : value;
    if (cause()) mse.edit({ [key]: text === "" || text === null ? null : String(text) }, rebuild);
    return dash_clientside.no_update;
  };

  function setNumber(key, text, { usual, optional, ...scale }) {
    const isUsual = text ? Number(text) === usual : usual === null || !optional;
    mse.edit({ [key]: isUsual ? null : stored(text, scale) || "none" });
  }

  // A callback at each step would cost more than the simulation, so the thumb is watched instead,
  // and its box is set through Dash when it rests.
  const REST_MS = 200;
  // Keys whose box only shows what its slider did. Such a box reports its value late, and twice.
  const slid = new Set();
  let handled = null;
  let timer = null;

  for (const type of ["pointerdown", "keydown", "input"]) {
    document.addEventListener(type, ({ target }) => (handled = target.closest?.(".mantine-Slider-root")), true);
  }
  document.addEventListener("input", ({ target }) => slid.delete(target.closest?.("[data-key]")?.dataset.key), true);

  new MutationObserver((changes) => {
    const thumb = changes.findLast(({ target }) => handled?.contains(target))?.target;
    if (!thumb) return;
    const control = thumb.closest("[data-key]");
    const [{ key }, text] = [control.dataset, thumb.getAttribute("aria-valuenow")];
    const value = numerals.written(text);
    slid.add(key);
    setNumber(key, text, JSON.parse(control.querySelector(".top button").value));
    control.querySelector(".top input").value = value;
    if (timer?.key === key) clearTimeout(timer.id);
    const id = setTimeout(() => {
      if (control.isConnected) dash_clientside.set_props({ type: "box", key }, { value });
    }, REST_MS);
    timer = { key, id };
  }).observe(document.documentElement, { subtree: true, attributeFilter: ["aria-valuenow"] });

  scripts.slide = (box, clicks, declared) => {
    const keep = dash_clientside.no_update;
    if (!cause()) return [keep, keep];
    const { type, key } = cause();
    const { usual, rest } = (declared = JSON.parse(declared));
    if (type === "box" && slid.has(key)) return [keep, keep];
    if (timer?.key === key) clearTimeout(timer.id);
    if (type === "slider-reset") {
      mse.edit({ [key]: null });
      return [usual ?? rest, numerals.written(usual ?? "")];
    }
    const text = typed(box, declared);
    setNumber(key, text, declared);
    return [isNumber(text) ? Number(text) : usual ?? rest, keep];
  };

  scripts.span = (span, low, high, clicks, declared) => {
    const keep = dash_clientside.no_update;
    if (!cause()) return [keep, keep, keep];
    const { type, key } = cause();
    const { usual, ...scale } = JSON.parse(declared);
    const ends = type === "span-reset" ? usual : type === "span" ? span : [low, high].map((box) => typed(box, scale));
    const written = ends.filter((end) => end !== "").map((end) => stored(end, scale)).join("..");
    mse.edit({ [key]: String(ends) === String(usual) ? null : written || "none" });
    if (type === "span-reset") return [ends.every(isNumber) ? ends : keep, ...ends.map(numerals.written)];
    if (type === "span") return [keep, ...ends.map(numerals.written)];
    return [ends.every(isNumber) ? ends.map(Number).sort((a, b) => a - b) : keep, keep, keep];
  };
})();
