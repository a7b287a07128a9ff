// The language switch, and number boxes in the reader's language. URLs always hold a point.
window.numerals = (() => {
  const YEAR_SECONDS = 365 * 24 * 3600;
  const hasComma = () => document.documentElement.dataset.decimal === ",";

  document.addEventListener("change", ({ target }) => {
    if (target.id !== "language") return;
    const { cookie, path } = target.dataset;
    const rules = `path=${path || "/"}; max-age=${YEAR_SECONDS}; samesite=lax`;
    document.cookie = `${cookie}=${target.value}; ${rules}${location.protocol === "https:" ? "; secure" : ""}`;
    location.reload();
  });

  const written = (number) => String(number).replace(".", hasComma() ? "," : ".");

  // For readers who use a decimal comma. Their "20.000" could be twenty, or twenty thousand,
  // so it is marked as a question, which is then refused as no number.
  function read(text) {
    if (/^-?[1-9]\d{0,2}\.\d{3}$/.test(text)) return `${text}?`;
    return text.replace(/(\d)\s(?=\d{3}(\D|$))/g, "$1").replace(",", ".");
  }

  return { hasComma, written, read };
})();
