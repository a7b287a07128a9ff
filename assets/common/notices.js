// What the router has to say: problems beside their controls, and the progress of a job.
window.notices = (() => {
  const element = (id) => document.getElementById(id);

  // A problem goes beside its control; if that is not in view, at the top of the page.
  function remark(problems, remarks) {
    const unplaced = new Map(Object.entries(problems));
    for (const control of document.querySelectorAll("[data-key]")) {
      const { key } = control.dataset;
      const [place, words] = [control.querySelector(".remark"), problems[key] ?? remarks[key] ?? ""];
      if (place.textContent !== words) place.textContent = words;
      control.dataset.state = key in problems ? "wrong" : key in remarks ? "idle" : "";
      if (control.contains(document.activeElement)) unplaced.delete(key);
    }
    const alerts = [...unplaced].map(([key, message]) => {
      const alert = Object.assign(document.createElement("p"), { className: "notice error" });
      alert.append(Object.assign(document.createElement("span"), { textContent: message }));
      if (new URLSearchParams(address.current().search).has(key)) {
        const drop = alert.appendChild(document.createElement("button"));
        Object.assign(drop, { className: "button small", textContent: element("alerts").dataset.drop });
        drop.dataset.edit = JSON.stringify({ [key]: null });
      }
      return alert;
    });
    element("alerts").replaceChildren(...alerts);
  }

  function showBar(name, state, message, share) {
    const bar = element(`${name}-bar`);
    const words = bar.querySelector("span");
    bar.dataset.state = state;
    words.textContent = message || words.dataset[state === "running" ? "busy" : "stopped"];
    bar.querySelector("progress").value = share ?? 0;
    clearTimeout(bar.timer);
    if (state === "said") bar.timer = setTimeout(() => showBar(name, "done"), 2000 + 60 * message.length);
  }

  return { remark, showBar };
})();
