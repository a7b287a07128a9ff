// Controls write their value into the URL, and keep a slider and its number box in step.
(() => {
  window.dash_clientside = window.dash_clientside ?? {};
  const scripts = (dash_clientside.mse = dash_clientside.mse ?? {});
  const cause = () => dash_clientside.callback_context.triggered_id;
  const isNumber = (value) => value !== "" && value !== null && Number.isFinite(Number(value));

  scripts.choose = (value, { key, rebuild }) => {
    const text = Array.isArray(value) ? value.map(encodeURIComponent).join("+") : value;
    if (cause()) mse.edit({ [key]: text === "" || text === null ? null : String(text) }, rebuild);
    return dash_clientside.no_update;
  };

  scripts.slide = (slider, box, clicks, declared) => {
    const keep = dash_clientside.no_update;
    if (!cause()) return [keep, keep];
    const { type, key } = cause();
    const { usual, rest, optional } = JSON.parse(declared);
    if (type === "slider-reset") {
      mse.edit({ [key]: null });
      return [usual ?? rest, usual ?? ""];
    }
    const value = type === "slider" ? slider : box;
    const isEmpty = value === "" || value === null;
    const isUsual = isEmpty ? usual === null || !optional : Number(value) === usual;
    mse.edit({ [key]: isUsual ? null : isEmpty ? "none" : String(value) });
    return type === "slider" ? [keep, value] : [isNumber(value) ? Number(value) : usual ?? rest, keep];
  };

  scripts.span = (span, low, high, clicks, declared) => {
    const keep = dash_clientside.no_update;
    if (!cause()) return [keep, keep, keep];
    const { type, key } = cause();
    const { usual } = JSON.parse(declared);
    const ends = type === "span-reset" ? usual : type === "span" ? span : [low, high];
    mse.edit({ [key]: String(ends) === String(usual) ? null : ends.join("..") });
    if (type === "span-reset") return [ends, ...ends];
    if (type === "span") return [keep, ...ends];
    return [ends.every(isNumber) ? ends.map(Number).sort((a, b) => a - b) : keep, keep, keep];
  };
})();
