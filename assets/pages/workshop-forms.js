// A room's forms and buttons. A command is repeated until the server answers, and what is typed
// is kept until it has been sent, so neither a dropped connection nor a new layout loses any.
(() => {
  const RETRY_MS = 1500;
  const PATIENCE_MS = 25_000;
  const POINTS = 100;
  const bar = () => document.getElementById("room-bar");
  const roomCode = () => document.querySelector("[data-room]")?.dataset.room ?? bar().dataset.code;
  const fields = (form) => [...form.querySelectorAll("[name]")];
  const draftKey = (form) => ["draft", roomCode(), form.dataset.command, form.dataset.given].join(" ");
  const draftOf = (form) => JSON.parse(sessionStorage.getItem(draftKey(form)) ?? "{}");
  const latest = new Map(); // By command: a newer one stops an older from being repeated.
  let queue = Promise.resolve();

  function keep(form, name, value) {
    sessionStorage.setItem(draftKey(form), JSON.stringify({ ...draftOf(form), [name]: value }));
    document.dispatchEvent(new Event("room-typing"));
    say(form, "");
    restore(form);
  }

  function rankingOf(form) {
    return draftOf(form).ranking ?? JSON.parse(form.querySelector("[data-ranking]").dataset.ranking);
  }

  const pointsLeft = (form) => POINTS - fields(form).reduce((sum, { value }) => sum + (Number(value) || 0), 0);

  function write(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  function restore(form) {
    const draft = draftOf(form);
    for (const field of fields(form).filter(({ name, value }) => (draft[name] ?? value) !== value)) {
      const isGone = field.options && ![...field.options].some(({ value }) => value === draft[field.name]);
      if (!isGone) setValue(field, draft[field.name]);
    }
    for (const button of form.querySelectorAll("[data-option]")) {
      const place = rankingOf(form).indexOf(Number(button.dataset.option)) + 1;
      button.setAttribute("aria-pressed", place > 0);
      write(button.querySelector(".place"), String(place || ""));
    }
    const tally = form.querySelector(".left");
    if (!tally) return;
    const left = pointsLeft(form);
    tally.dataset.state = left < 0 ? "over" : left ? "left" : "done";
    write(tally, tally.dataset[left < 0 ? "over" : "left"].replace("{count}", Math.abs(left)));
  }

  // React notices a new value only through the native setter.
  function setValue(field, value) {
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(field), "value").set.call(field, value);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function entered(form) {
    const values = form.matches(".ballot") ? { ranking: rankingOf(form) } : {};
    for (const { name, value } of fields(form)) {
      if (name.startsWith("points ")) (values.points ??= {})[name.slice("points ".length)] = value;
      else values[name] = value;
    }
    return values;
  }

  function say(source, message, isGood = false) {
    const place = (source.isConnected && source.querySelector(".problem")) || bar().querySelector(".problem");
    const shown = bar().hidden && bar().contains(place) ? document.getElementById("alerts") : place;
    shown.classList.toggle("error", !isGood);
    write(shown, message);
    clearTimeout(shown.timer);
    if (!source.contains(shown)) shown.timer = setTimeout(() => write(shown, ""), 8000);
  }

  async function post(command, body) {
    try {
      const response = await fetch(mse.url(`/api/room/${command}`), {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(body),
        signal: AbortSignal.timeout?.(PATIENCE_MS),
      });
      if (response.ok) return { ...(await response.json()), isFinal: true };
      const isExplained = response.headers.get("Content-Type")?.startsWith("text/plain");
      return { error: isExplained ? await response.text() : bar().dataset.failed, isFinal: response.status <= 500 };
    } catch {
      return { isFinal: false };
    }
  }

  // One at a time, so that a changed vote cannot overtake the one that it replaces.
  function send(source, values = {}) {
    const { command, given, said } = source.dataset;
    const body = { code: roomCode(), ...JSON.parse(given), ...values };
    if (body.search === null) body.search = mse.search();
    const [key, turn] = [draftKey(source), Symbol()];
    const draft = sessionStorage.getItem(key);
    latest.set(key, turn);
    source.setAttribute("aria-busy", true);
    queue = queue.then(async () => {
      while (latest.get(key) === turn) {
        const answer = await post(command, body);
        if (answer.isFinal) return finish(answer);
        say(source, [answer.error, bar().dataset.unsent].join(" ").trim());
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    });

    function finish({ error, go }) {
      source.removeAttribute("aria-busy");
      say(source, error ?? said ?? "", !error);
      if (error) return;
      if (command === "propose") setValue(source.querySelector("textarea"), "");
      // A ballot's draft stays: it is what the buttons show, until the page is laid out again.
      const isUnchanged = command === "propose" || sessionStorage.getItem(key) === draft;
      if (isUnchanged && !source.matches(".ballot")) sessionStorage.removeItem(key);
      document.dispatchEvent(new CustomEvent("room-sent", { detail: { go, isForm: source.matches("form") } }));
    }
  }

  document.addEventListener("input", ({ target }) => {
    const form = target.closest(".room-form");
    if (form && target.name) keep(form, target.name, target.value);
  });

  document.addEventListener("focusin", ({ target }) => target.matches(".points input") && target.select());

  document.addEventListener("submit", (event) => {
    if (!event.target.matches(".room-form")) return;
    event.preventDefault();
    send(event.target, entered(event.target));
  });

  document.addEventListener("click", (event) => {
    const question = event.target.closest("[data-confirm]")?.dataset.confirm;
    if (question && !confirm(question)) event.stopPropagation();
  }, true);

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("input")) target.closest(".opening, .saving")?.querySelector(".primary").click();
  });

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    const form = button?.closest(".room-form");
    const { command, nudge, option } = button?.dataset ?? {};
    if (command) send(button);
    if (nudge) {
      const box = button.closest("li").querySelector("input");
      const step = nudge > 0 ? Math.min(nudge, Math.max(pointsLeft(form), 0)) : Number(nudge);
      setValue(box, String(Math.max((parseInt(box.value) || 0) + step, 0)));
    }
    if (option) {
      const ranking = rankingOf(form);
      const others = ranking.filter((other) => other !== Number(option));
      keep(form, "ranking", others.length < ranking.length ? others : [...ranking, Number(option)]);
    }
  });

  setInterval(() => document.querySelectorAll(".room-form").forEach(restore), 150);
})();
