// The scenario, kept in memory and copied to the address bar now and then.
// Browsers drop or refuse history calls beyond about ten a second, and a drag makes sixty.
window.address = (() => {
  const WRITE_MS = 400;
  let unwritten = null; // Void once anything else has moved the tab away from `base`.
  let base = null;
  let timer = null;

  const current = () => (unwritten && base === location.href ? unwritten : new URL(location.href));

  function write() {
    const { href } = current();
    unwritten = null;
    if (href !== location.href) history.replaceState(null, "", href);
  }

  function replace(next) {
    [unwritten, base] = [next, location.href];
    if (timer) return;
    write();
    timer = setTimeout(() => {
      timer = null;
      if (unwritten) replace(current());
    }, WRITE_MS);
  }

  function push(next) {
    write();
    if (next.href !== location.href) history.pushState(null, "", next);
  }

  return { current, replace, push, write };
})();
