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

  scripts.slide = (slider, box, clicks, declared) => {
    const keep = dash_clientside.no_update;
    if (!cause()) return [keep, keep];
    const { type, key } = cause();
    const { usual, rest, optional, ...scale } = JSON.parse(declared);
    if (type === "slider-reset") {
      mse.edit({ [key]: null });
      return [usual ?? rest, numerals.written(usual ?? "")];
    }
    const text = type === "slider" ? String(slider) : typed(box, scale);
    // A review is kept in the URL even at the value that it reviews, so that its control stays.
    const isUsual = !key.includes("@") && (text ? Number(text) === usual : usual === null || !optional);
    mse.edit({ [key]: isUsual ? null : stored(text, scale) || "none" });
    return type === "slider" ? [keep, numerals.written(text)] : [isNumber(text) ? Number(text) : usual ?? rest, keep];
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
