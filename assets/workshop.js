// Keeps a tab in step with its room: a small poll, about once a second, says whether anything has changed.
(() => {
  const POLL_MS = 1200;
  const TICK_MS = 100;
  const SETTLE_MS = 300; // The room follows where a slider stops, not every step of the way.
  const TYPING_MS = 3000; // Nobody's page is taken away in the middle of a word.
  const AGAIN_MS = 2000;
  const element = (id) => document.getElementById(id);
  const bar = () => element("room-bar");
  const shown = () => document.querySelector("[data-room]");
  const { path, url } = mse;
  const param = (key) => new URLSearchParams(location.search).get(key);
  const now = () => performance.now();

  // `isLinked` is following, or for the facilitator leading. `placed` is where the tab last was.
  let seat = null;
  try { seat = JSON.parse(sessionStorage.getItem("room")); } catch { /* Storage is refused. */ }
  let news = null;
  let isOffline = false;
  let isAsking = false;
  let led = null;
  let awaitsReceipt = false;
  const last = { poll: -Infinity, typed: -Infinity, moved: 0, drawn: -Infinity, revision: null };

  function sit(changes) {
    seat = changes && { ...seat, ...changes };
    sessionStorage.setItem("room", JSON.stringify(seat));
  }

  // Two links to one step of the room are the same place, whatever else they carry.
  function placeOf(address) {
    const { pathname, searchParams } = new URL(address, location.origin);
    return `${pathname} ${pathname === "/room" ? searchParams.get("room.step") : searchParams}`;
  }
  const here = () => placeOf(path() + location.search);

  function go(address, isFollowing = false) {
    const isElsewhere = placeOf(address).split("=")[0] !== here().split("=")[0];
    history[isFollowing ? "replaceState" : "pushState"](null, "", url(address));
    if (isElsewhere) scrollTo(0, 0);
    draw(true);
    if (isFollowing) sit({ placed: location.href });
  }

  function draw(needsLayout) {
    const isPlaced = seat?.placed === location.href;
    last.drawn = now();
    mse.edit({}, needsLayout); // This may respell the link, which is not a move.
    if (isPlaced) sit({ placed: location.href });
  }

  async function ask(address, options = {}) {
    const signal = AbortSignal.timeout?.(10_000);
    const response = await fetch(url(address), { ...options, signal }).catch(() => null);
    isOffline = !response || response.status >= 500;
    return response;
  }

  async function poll() {
    const { code } = seat;
    [isAsking, last.poll] = [true, now()];
    const response = await ask(`/api/room?code=${code}`);
    const answer = response?.ok && (await response.json().catch(() => null));
    isAsking = false;
    if (seat?.code !== code) return;
    if (answer) news = answer;
    if (response?.status !== 403) return;
    const wasInRoom = shown() || (seat.isLinked && !news?.leads);
    shown()?.removeAttribute("data-room");
    sit((news = null));
    if (wasInRoom) go(`/room?room=${code}`);
  }

  async function lead() {
    const isHome = path() === "/room";
    const isSettled = isHome || (now() - last.moved > SETTLE_MS && document.body.dataset.draw === "idle");
    if (led === here() || !isSettled || isOffline || (isHome && param("room") !== seat.code)) return;
    led = here();
    const body = JSON.stringify({ code: seat.code, path: path(), search: location.search });
    await ask("/api/room/show", { method: "POST", headers: { "Content-Type": "application/json" }, body });
    if (isOffline) led = null;
  }

  function refresh() {
    const hasFailed = element("draw-bar").dataset.state === "failed";
    const waited = now() - last.drawn;
    const page = path() === "/room" && shown();
    if (document.body.dataset.draw !== "idle" || isOffline || (hasFailed && waited < AGAIN_MS)) return;
    const isTyping = now() - last.typed < TYPING_MS;
    if (!news.leads && seat.isLinked && here() !== placeOf(news.view)) return isTyping || go(news.view, true);
    if (hasFailed && (page || (seat.isLinked && !news.leads))) return draw(true);
    if (!page) return;
    // What the server made of a form appears under it, which on a phone is out of sight.
    if (awaitsReceipt && waited > SETTLE_MS) {
      awaitsReceipt = false;
      element("room-live")?.scrollIntoView({ block: "nearest" });
    }
    // The page takes a moment to show what the server has sent, so one revision is asked for once.
    const isNew = last.revision !== news.revision || waited > AGAIN_MS;
    if (page.dataset.revision < news.revision && isNew && !isTyping) {
      last.revision = news.revision;
      return draw(true);
    }
    const { activity, pause } = page.querySelector("[data-activity]")?.dataset ?? {};
    if (activity < news.activity && waited > Math.max(1000 * pause, POLL_MS / 2)) draw(false);
  }

  function showBar() {
    const isInRoom = document.documentElement.classList.toggle("in-room", Boolean(seat && news));
    if (bar().hidden === isInRoom) bar().hidden = !isInRoom;
    if (bar().hidden) return delete bar().dataset.code;
    const isOurs = param("stock") === news.stock;
    const flags = {
      leads: news.leads,
      linked: seat.isLinked,
      offline: isOffline,
      home: path() === "/room",
      stock: isOurs,
      showable: path() === "/room" || (isOurs && !news.hidden && bar().dataset.pages.split(" ").includes(path())),
      results: !news.hidden,
      exploring: path() === "/explore",
      presenting: path() === "/present",
      voting: news.ballot,
      balloting: news.ballot && here() === placeOf(news.ballot),
    };
    const holds = (flag) => Boolean(flags[flag.replace("!", "")]) !== flag.startsWith("!");
    for (const part of bar().querySelectorAll("[data-when]")) part.hidden = !part.dataset.when.split(" ").every(holds);
    Object.assign(bar().dataset, { code: seat.code, state: isOffline ? "offline" : seat.isLinked ? "linked" : "alone" });
    document.body.style.setProperty("--room-bar", `${bar().offsetHeight}px`);
  }

  function tick() {
    if (!bar()) return;
    const code = shown()?.dataset.room;
    if (code && code !== seat?.code) {
      sit({ code, isLinked: true, placed: location.href });
      news = led = null;
      last.poll = -Infinity;
    }
    if (seat && !isAsking && !document.hidden && now() - last.poll > POLL_MS) poll();
    if (seat && news && seat.placed !== location.href) {
      const isBack = here() === placeOf(news.view) || here() === placeOf("/room");
      sit({ placed: location.href, isLinked: news.leads ? seat.isLinked : isBack });
      last.moved = now();
    }
    if (seat && news?.leads && seat.isLinked) lead();
    if (seat && news) refresh();
    showBar();
  }

  const moves = {
    link: () => {
      sit({ isLinked: true });
      [led, last.typed] = [null, -Infinity];
    },
    unlink: () => sit({ isLinked: false }),
    page: () => go(news.page),
    ballot: () => go(news.ballot),
    explore: () => go(`/explore?${news.scenario}`),
    propose: () => {
      const rule = [...new URLSearchParams(location.search)].filter(([key]) => key.split(".")[0] === "mp");
      go(`/room?${new URLSearchParams([["room", seat.code], ["room.step", "rules"], ...rule])}`);
    },
    leave: () => sit((news = null)),
  };

  // From a room, the menu leads to the room's scenario, which is not in the room's link.
  function click(event) {
    const move = event.target.closest("#room-bar [data-move]")?.dataset.move;
    const link = event.target.closest("a[data-keep]");
    if (move) moves[move]();
    if (!link || !shown() || !news) return;
    event.preventDefault();
    event.stopPropagation();
    if (news.hidden && !confirm(bar().dataset.early)) return;
    go(`${path(link.pathname)}?${news.scenario}`);
  }

  document.addEventListener("click", click, true);
  document.addEventListener("room-typing", () => document.activeElement.matches("input, textarea") && (last.typed = now()));
  document.addEventListener("room-sent", ({ detail }) => {
    last.poll = last.typed = -Infinity;
    if (detail.go) go(detail.go);
    if (detail.go || !shown() || news?.leads) return;
    awaitsReceipt = detail.isForm;
    draw(false);
  });
  setInterval(tick, TICK_MS);
})();
