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
  let roomStatus = null;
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
    if (answer) roomStatus = answer;
    if (response?.status !== 403) return;
    const isExploring = roomStatus && param("stock") === roomStatus.stock;
    const wasInRoom = shown() || ((seat.isLinked || isExploring) && !roomStatus?.leads);
    shown()?.removeAttribute("data-room");
    sit((roomStatus = null));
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
    if (!roomStatus.leads && seat.isLinked && here() !== placeOf(roomStatus.view)) return isTyping || go(roomStatus.view, true);
    if (hasFailed && (page || (seat.isLinked && !roomStatus.leads))) return draw(true);
    if (!page) return;
    // What the server made of a form appears under it, which on a phone is out of sight.
    if (awaitsReceipt && waited > SETTLE_MS) {
      awaitsReceipt = false;
      element("room-live")?.scrollIntoView({ block: "nearest" });
    }
    // The page takes a moment to show what the server has sent, so one revision is asked for once.
    const isNew = last.revision !== roomStatus.revision || waited > AGAIN_MS;
    if (page.dataset.revision < roomStatus.revision && isNew && !isTyping) {
      last.revision = roomStatus.revision;
      return draw(true);
    }
    const { activity, pause } = page.querySelector("[data-activity]")?.dataset ?? {};
    if (activity < roomStatus.activity && waited > Math.max(1000 * pause, POLL_MS / 2)) draw(false);
  }

  function showBar() {
    const isOver = roomStatus?.ended && path() !== "/room"; // Nobody is left to lead.
    const isInRoom = document.documentElement.classList.toggle("in-room", Boolean(seat && roomStatus && !isOver));
    if (bar().hidden === isInRoom) bar().hidden = !isInRoom;
    if (bar().hidden) return delete bar().dataset.code;
    const isOurs = param("stock") === roomStatus.stock;
    const flags = {
      leads: roomStatus.leads,
      linked: seat.isLinked,
      offline: isOffline,
      home: path() === "/room",
      stock: isOurs,
      showable: path() === "/room" || (isOurs && !roomStatus.hidden && bar().dataset.pages.split(" ").includes(path())),
      admitting: path() === "/room" && param("room.step") === "join" && here() !== placeOf(roomStatus.view),
      results: !roomStatus.hidden,
      exploring: path() === "/explore",
      presenting: path() === "/present",
      voting: roomStatus.ballot,
      balloting: roomStatus.ballot && here() === placeOf(roomStatus.ballot),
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
      roomStatus = led = null;
      last.poll = -Infinity;
    }
    if (seat && !isAsking && !document.hidden && now() - last.poll > POLL_MS) poll();
    if (seat && roomStatus && seat.placed !== location.href) {
      const isBack = here() === placeOf(roomStatus.view) || here() === placeOf("/room");
      sit({ placed: location.href, isLinked: roomStatus.leads ? seat.isLinked : isBack });
      last.moved = now();
    }
    if (seat && roomStatus?.leads && seat.isLinked) lead();
    if (seat && roomStatus) refresh();
    showBar();
  }

  const moves = {
    link: () => {
      sit({ isLinked: true });
      [led, last.typed] = [null, -Infinity];
    },
    unlink: () => sit({ isLinked: false }),
    page: () => go(roomStatus.page),
    ballot: () => go(roomStatus.ballot),
    explore: () => go(`/explore?${roomStatus.scenario}`),
    propose: () => {
      const rule = [...new URLSearchParams(mse.search())].filter(([key]) => key.split(".")[0] === "mp");
      go(`/room?${new URLSearchParams([["room", seat.code], ["room.step", "rules"], ...rule])}`);
    },
    leave: () => sit((roomStatus = null)),
  };

  // From a room, the menu leads to the room's scenario, which is not in the room's link.
  function click(event) {
    const move = event.target.closest("#room-bar [data-move]")?.dataset.move;
    const link = event.target.closest("a[data-keep]");
    if (move) moves[move]();
    if (!link || !shown() || !roomStatus) return;
    event.preventDefault();
    event.stopPropagation();
    if (roomStatus.hidden && !confirm(bar().dataset.early)) return;
    go(`${path(link.pathname)}?${roomStatus.scenario}`);
  }

  document.addEventListener("click", click, true);
  document.addEventListener("room-typing", () => document.activeElement.matches("input, textarea") && (last.typed = now()));
  document.addEventListener("room-sent", ({ detail }) => {
    last.poll = last.typed = -Infinity;
    if (detail.go) go(detail.go);
    if (detail.go || !shown() || roomStatus?.leads) return;
    awaitsReceipt = detail.isForm;
    draw(false);
  });
  setInterval(tick, TICK_MS);
})();
