// The address holds the scenario. Controls edit it, and the server answers with what to redraw.
window.mse = (() => {
  const RETRY_MS = 5000;
  const REST_MS = 250; // A slider that is still held gets twice as long: a full drawing would jolt it.
  const STALE_MS = 400;
  const tab = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const lanes = { draw: {}, act: {} }; // Each has one request at a time, and the latest wins.
  const shown = new Map();
  const early = new Map(); // Slots that arrived before their place in a new layout was drawn.
  let needsLayout = true;
  let isBehind = false; // The controls have moved since the last request.
  let isMoving = false;
  let isHeld = false;
  let said = [{}, {}]; // The latest problems and remarks, by key.
  const timers = {};

  const { remark, showBar } = notices;
  const element = (id) => document.getElementById(id);
  // Under a URL prefix, `url` turns a path of the app into an address, and `path` does the reverse.
  const prefix = JSON.parse(element("_dash-config").textContent).requests_pathname_prefix.slice(0, -1);
  const url = (appPath) => prefix + appPath;
  const path = (whole = location.pathname) => whole.slice(prefix.length) || "/";
  const search = () => address.current().search;
  const plotIn = (id) => element(id)?.querySelector(".js-plotly-plot");
  const stockOf = (search) => new URLSearchParams(search).get("stock");

  function send(name, request, form) {
    const lane = lanes[name];
    // The job that this one replaces may be running on another worker.
    const cancel = request.cancel || (!request.job && lane.isWaiting && lane.request.job !== undefined);
    lane.request = { ...request, cancel: Boolean(cancel), tab };
    lane.isWaiting = true;
    lane.isLost = false;
    clearTimeout(lane.timer);
    lane.timer = setTimeout(() => retry(name), RETRY_MS);
    document.body.dataset[name] = "busy";
    post(name, form);
  }

  async function retry(name) {
    const lane = lanes[name];
    const { request } = lane;
    const isUp = await fetch(url("/_dash-dependencies")).then((r) => r.ok, () => false);
    if (request !== lane.request || !lane.isWaiting) return;
    if (!isUp) showBar(name, "offline", document.querySelector(".toasts").dataset.offline);
    // An action is not started twice: it may have been done already.
    if (isUp && name === "draw" && !lane.request.job) return redraw(true);
    if (isUp && lane.request.job) return send(name, lane.request);
    if (isUp && lane.isLost) return giveUp(name, document.querySelector(".toasts").dataset.lost);
    lane.timer = setTimeout(() => retry(name), RETRY_MS);
  }

  const giveUp = (name, message) => receive(name, { state: "failed", message });

  function ask(name, body) {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
    return { body, response: fetch(url(`/api/${name}`), options).catch(() => null) };
  }

  const drawing = () => ({ path: path(), search: search(), rebuild: needsLayout, is_moving: isMoving && !needsLayout });
  // The server works on the first page while Dash is still starting.
  let first = ask("draw", JSON.stringify({ ...drawing(), cancel: false, tab }));

  async function post(name, form) {
    const lane = lanes[name];
    const { request } = lane;
    const body = JSON.stringify({ ...request, form, isStopping: undefined });
    const asked = first?.body === body ? first : ask(name, body);
    first = null;
    const response = await asked.response;
    const isExplained = response?.headers.get("Content-Type")?.startsWith("text/plain");
    const answer = await (response?.ok ? response.json() : isExplained ? response.text() : null)?.catch(() => null);
    if (request !== lane.request) return;
    if (!answer) lane.isLost = true;
    else if (response.ok) receive(name, answer);
    else giveUp(name, answer);
  }

  function formValues(part, found = {}) {
    if (part?.id?.type === "form") found[part.id.name] = part.value ?? null;
    if (part && typeof part === "object" && !part.layout) for (const inner of Object.values(part)) formValues(inner, found);
    return found;
  }

  // While a slider is dragged, ask again only when the last answer is in, so that each is drawn.
  function redraw(now = false) {
    const { isWaiting, request } = lanes.draw;
    isBehind = !now && isWaiting && !request.job;
    if (isBehind) return;
    send("draw", drawing());
  }

  function awaitRest() {
    clearTimeout(timers.rest);
    timers.rest = setTimeout(rest, isHeld ? 2 * REST_MS : REST_MS);
  }

  function rest() {
    if (document.body.dataset.draw !== "moving") return; // An answer is on its way.
    isMoving = false;
    address.write();
    if (lanes.draw.isPartial) redraw();
    else document.body.dataset.draw = "idle";
  }

  // Results that do not belong to the controls are marked, unless new ones come at once.
  function awaitResults() {
    timers.stale ??= setTimeout(() => document.body.toggleAttribute("data-stale", true), STALE_MS);
  }

  function haveResults() {
    clearTimeout(timers.stale);
    timers.stale = null;
    document.body.toggleAttribute("data-stale", false);
    document.body.toggleAttribute("data-partial", lanes.draw.isPartial);
    if (isBehind && lanes.draw.request.search !== search()) awaitResults();
  }

  function rebuild() {
    needsLayout = true;
    isMoving = false;
    clearTimeout(timers.rest);
    for (const link of document.querySelectorAll("nav a")) {
      link.removeAttribute("aria-current");
      if (link.pathname === location.pathname) link.setAttribute("aria-current", "page");
      link.hidden = "needsStock" in link.dataset && !stockOf(search());
    }
    redraw(true);
  }

  function go(next) {
    if (next.pathname !== location.pathname) scrollTo(0, 0);
    else if (next.search !== search()) awaitResults();
    address.push(next);
    rebuild();
  }

  // Setting a key clears those under it, and another stock starts afresh.
  function edited(changes, page = path()) {
    const query = new URLSearchParams("stock" in changes ? "" : search());
    for (const key of [...query.keys()]) {
      if (key in changes || key.split(".")[0] in changes) query.delete(key);
    }
    for (const [key, values] of Object.entries(changes)) {
      for (const value of [values ?? []].flat()) query.append(key, value);
    }
    const next = new URL(url(page), location.href);
    next.search = query.toString().replace(/%3A|%2C|%40/g, decodeURIComponent);
    return next;
  }

  function edit(changes, needsRebuild = false) {
    if (needsRebuild) return go(edited(changes));
    address.replace(edited(changes));
    if (Object.keys(changes).length) {
      isMoving = true;
      awaitRest();
      awaitResults();
    } else address.write();
    redraw();
  }

  function act(action, argument = "") {
    const form = formValues(dash_component_api.getLayout("page"));
    send("act", { path: path(), search: search(), action, argument }, form);
  }

  function receive(name, reply) {
    const lane = lanes[name];
    lane.isWaiting = false;
    clearTimeout(lane.timer);
    if (reply.layout) {
      needsLayout = false;
      [shown, early].forEach((slots) => slots.clear());
      folds.putOff(reply.layout, () => remark(...said));
      ReactDOM.flushSync(() => dash_clientside.set_props("page", { children: reply.layout }));
    }
    if (name === "draw" && reply.problems) fill({ "full-run": reply.waiting ?? [] });
    const isHere = lane.request.path === path();
    lane.isPartial = Boolean(reply.frames || (lane.request.job && lane.isPartial));
    const isMoved = !(isHere && reply.frames) || move(reply);
    if (isHere && !reply.frames) fill(reply.slots ?? {});
    if (name === "draw" && isMoving && reply.state !== "running") awaitRest();
    if (name === "draw" && isMoved && (reply.slots || reply.layout || reply.state === "done")) haveResults();
    if (reply.title && !lane.isPartial) document.title = `${reply.title} · MSE Explorer`;
    if (reply.problems) said = [reply.problems, reply.remarks ?? {}];
    if (reply.problems) setTimeout(() => remark(...said));
    // Requests can overtake each other, so the server may have stopped this one for an older one.
    const isOvertaken = reply.state === "cancelled" && !lane.request.isStopping;
    if (!isMoved) isMoving = false;
    if (name === "draw" && (isBehind || isOvertaken || (lane.isPartial && !isMoving))) return redraw();
    showBar(name, reply.said ? "said" : reply.state, reply.said || reply.message, reply.share);
    if (reply.state === "running") {
      return send(name, { ...lane.request, cancel: lane.request.job && lane.request.cancel, job: reply.job, seen: reply.seen });
    }
    if (reply.download) {
      const [file, content] = reply.download;
      save(file, `data:application/octet-stream;base64,${content}`);
    }
    const isSameStock = stockOf(lane.request.search) === stockOf(search());
    if ((reply.changes || reply.path) && (isSameStock || "stock" in (reply.changes ?? {}))) {
      go(edited(reply.changes ?? {}, reply.path ?? undefined));
    }
    if (!isMoving) address.write();
    document.body.dataset[name] = name === "draw" && isMoving ? "moving" : "idle";
  }

  function move({ frames, slots }) {
    fill(Object.fromEntries(Object.entries(slots).filter(([id, words]) => !moving.moveWords(element(id), words))));
    return Object.entries(frames).every(([id, frame]) => moving.moveChart(plotIn(id), frame));
  }

  function fill(slots) {
    for (const [id, content] of Object.entries(slots)) {
      if (!element(id)) {
        early.set(id, content);
        continue;
      }
      early.delete(id);
      const text = JSON.stringify(content);
      const plot = content?.layout && plotIn(id);
      if (plot?.once && shown.get(id) !== text) plot.once("plotly_beforeplot", () => moving.restore(plot));
      else moving.restore(element(id));
      if (shown.get(id) === text) continue;
      shown.set(id, text);
      dash_clientside.set_props(id, content?.layout ? { figure: content } : { children: content });
    }
  }

  new MutationObserver(() => early.size && fill(Object.fromEntries(early)))
    .observe(document.documentElement, { childList: true, subtree: true });

  function save(name, href) {
    Object.assign(document.createElement("a"), { href, download: name }).click();
  }

  const buttons = {
    edit: (changes) => edit(JSON.parse(changes), true),
    action: (name, button) => act(name, button.dataset.argument),
    cancel: (name) => send(name, { ...lanes[name].request, cancel: true, isStopping: true }),
    fullRun: (name) => send(name, { ...drawing(), rebuild: true, is_moving: false, makes_full_runs: true }),
    dismiss: (name) => showBar(name, "done"),
    again: (name) => {
      const { action, argument, makes_full_runs } = lanes[name].request;
      if (makes_full_runs) return buttons.fullRun(name);
      return action ? act(action, argument) : redraw(true);
    },
  };

  // Links marked data-keep carry the scenario as it stands, even into a new tab.
  for (const type of ["pointerdown", "focusin", "click"]) {
    document.addEventListener(type, ({ target }) => {
      const link = target.closest?.("a[data-keep]");
      if (link) link.search = search();
    });
  }

  document.addEventListener("click", (event) => {
    const pressed = event.target.closest("button, a[href]");
    if (!pressed) return;
    for (const [name, handle] of Object.entries(buttons)) {
      if (name in pressed.dataset) return handle(pressed.dataset[name], pressed);
    }
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey);
    const isPage = pressed.origin === location.origin && !pressed.hash && !pressed.download;
    if (isPlain && isPage) {
      event.preventDefault();
      go(new URL(pressed.href));
    }
  });

  for (const type of ["pointerdown", "pointerup", "pointercancel"]) {
    document.addEventListener(type, () => (isHeld = type === "pointerdown"), true);
  }

  addEventListener("popstate", () => location.hash || rebuild());

  window.dash_clientside = window.dash_clientside ?? {};
  const scripts = (dash_clientside.mse = dash_clientside.mse ?? {});
  scripts.start = () => void setTimeout(rebuild);

  return { url, path, search, edit, act, save };
})();
