// Most controls are folded away, so on a first visit they are drawn after the charts.
window.folds = (() => {
  const LONGEST_WAIT_MS = 1500;
  const LOOK_MS = 30;

  // Takes all but the summary out of each closed fold beside the charts.
  function emptied(part, isBeside, found = new Map()) {
    const { type, props } = part ?? {};
    if (Array.isArray(part)) part.forEach((child) => emptied(child, isBeside, found));
    else if (isBeside && type === "Details" && !props.open && !props.id) {
      found.set((props.id = `fold-${found.size}`), props.children);
      props.children = props.children.slice(0, 1);
    } else if (props) emptied(props.children, isBeside || type === "Aside", found);
    return found;
  }

  function putOff(layout, then) {
    const first = document.querySelector("#page > *") ? new Map() : emptied(layout, false);
    if (!first.size) return;
    const due = performance.now() + LONGEST_WAIT_MS;
    const isDrawing = () => document.querySelector(".graph:not(:has(.main-svg)), [data-drawing]");
    const fill = () => {
      ReactDOM.flushSync(() => {
        for (const [id, children] of first) if (document.getElementById(id)) dash_clientside.set_props(id, { children });
      });
      then();
      document.body.toggleAttribute("data-folding", false);
    };
    const look = () => (isDrawing() && performance.now() < due ? setTimeout(look, LOOK_MS) : setTimeout(fill, LOOK_MS));
    document.body.toggleAttribute("data-folding", true);
    setTimeout(look, LOOK_MS);
  }

  return { putOff };
})();
