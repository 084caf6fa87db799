// The network diagram: pan and zoom, and the links that Graphviz was not asked to draw.

function networkView() {
  const section = document.getElementById("network");
  const viewport = section.querySelector(".viewport");
  const svg = viewport.querySelector("svg");
  const graph = svg.querySelector("g.graph");
  const whole = (({ x, y, width, height }) => ({ x, y, width, height }))(svg.viewBox.baseVal);
  const nodeOf = new Map();
  const drawn = new Set();
  const extras = make("svg:g");
  // Dimming thousands of shapes makes every repaint slow.
  const dims = svg.querySelectorAll(".node").length <= 400;
  let frame = { ...whole };

  function adopt() {
    const nodes = [...svg.querySelectorAll(".node")];
    const boxes = nodes.map((node) => node.getBBox());
    nodes.forEach((node, place) => {
      const { x, y, width, height } = (node.box = boxes[place]);
      const [, letter, digits] = node.id.match(/^([ab])(\d+)$/) ?? [];
      node.prepend(make("svg:rect", { class: "halo", x: x - 2, y: y - 2, width: width + 4, height: height + 4, rx: 4 }));
      if (letter === "a") nodeOf.set(Number(digits), standsFor(node, "activity", Number(digits)));
      else if (letter === "b" || node.id === "pb") standsFor(node, "buffer", letter ? activities[digits].buffer : 0);
      for (const text of node.querySelectorAll("text")) {
        if (text.getAttribute("fill") === plan.feedbackColour) text.classList.add("named");
      }
    });
    for (const edge of svg.querySelectorAll(".edge")) {
      const line = edge.querySelector("path");
      if (line) edge.prepend(make("svg:path", { class: "grip", d: line.getAttribute("d") }));
      const connector = edge.id.split("-").find((end) => /(to|from)\d$/.test(end));
      const feeder = edge.id.match(/^link-\w+-b(\d+)$/);
      if (feeder && !connector) standsFor(edge, "buffer", activities[feeder[1]].buffer);
      for (const link of plan.arrows[edge.id] ?? []) {
        drawn.add(link);
        standsFor(edge, "link", link);
        if (connector) standsFor(svg.getElementById(connector), "link", link);
      }
    }
    const tip = { id: "tip", viewBox: "0 0 10 10", refX: 9, refY: 5, markerWidth: 7, markerHeight: 7, orient: "auto" };
    svg.prepend(make("svg:defs", {}, make("svg:marker", tip, make("svg:path", { d: "M0 0L10 5L0 10z", fill: "context-stroke" }))));
    graph.append(extras);
  }

  // Forward links arch over their ends, and feedback hangs under them.
  function arc(number) {
    const link = links[number];
    const [from, to] = [nodeOf.get(link.source).box, nodeOf.get(link.target).box];
    const way = link.kind === "feedback" ? 1 : -1;
    const oneRow = Math.abs(from.y - to.y) < from.height;
    const [leave, enter] = oneRow ? [way, way] : to.y > from.y ? [1, -1] : [-1, 1];
    const port = (box, side) => [box.x + box.width / 2, box.y + (side > 0 ? box.height : 0)];
    const [[x1, y1], [x2, y2]] = [port(from, leave), port(to, enter)];
    const lift = 18 + Math.min(Math.abs(x2 - x1) / 9, 70);
    const d = `M${x1} ${y1}C${x1} ${y1 + leave * lift} ${x2} ${y2 + enter * lift} ${x2} ${y2}`;
    const element = make("svg:g", { class: `edge extra ${link.kind}` }, make("svg:path", { class: "grip", d }), make("svg:path", { d }));
    meaningOf.set(element, { kind: "link", number });
    return element;
  }

  function drawExtras() {
    const own = selection?.kind === "activity" ? activities[selection.number] : { into: [], out: [], driver: -1 };
    const roles = new Map();
    if (document.getElementById("show-implied").checked) links.forEach((link, number) => link.implied && roles.set(number, ""));
    for (const number of [...own.into, ...own.out]) if (!links[number].implied || roles.has(number)) roles.set(number, "near");
    if (selection?.kind === "activity") for (const number of drivingLinks(selection.number)) roles.set(number, "path");
    if (selection?.kind === "link") roles.set(selection.number, "selected");
    extras.replaceChildren();
    for (const [number, role] of roles) {
      if (drawn.has(number) || !nodeOf.has(links[number].source) || !nodeOf.has(links[number].target)) continue;
      const element = extras.appendChild(arc(number));
      if (role) element.classList.add(role);
    }
  }

  function show(next) {
    frame = next;
    svg.setAttribute("viewBox", `${frame.x} ${frame.y} ${frame.width} ${frame.height}`);
    viewport.classList.toggle("zoomed", frame.width < 0.99 * whole.width);
  }

  const scale = () => svg.getScreenCTM().a;
  const pointAt = (x, y) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());
  const pan = (dx, dy) => show({ ...frame, x: frame.x + dx / scale(), y: frame.y + dy / scale() });

  function zoomBy(wanted, centre = { x: frame.x + frame.width / 2, y: frame.y + frame.height / 2 }) {
    const factor = Math.max(Math.min(wanted, 5 / scale()), frame.width / (1.5 * whole.width));
    const [x, y] = [centre.x - (centre.x - frame.x) / factor, centre.y - (centre.y - frame.y) / factor];
    show({ x, y, width: frame.width / factor, height: frame.height / factor });
  }

  function bringIntoView(element) {
    if (scale() < 0.55) zoomBy(0.9 / scale());
    const [outer, inner] = [viewport.getBoundingClientRect(), element.getBoundingClientRect()];
    if (inner.left < outer.left || inner.right > outer.right || inner.top < outer.top || inner.bottom > outer.bottom) {
      pan(inner.x + inner.width / 2 - outer.x - outer.width / 2, inner.y + inner.height / 2 - outer.y - outer.height / 2);
    }
  }

  function followPointers() {
    const pointers = new Map();
    let travelled = 0;
    const apart = () => ((a, b) => Math.hypot(a.x - b.x, a.y - b.y))(...pointers.values());
    viewport.addEventListener("pointerdown", (event) => {
      pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
      travelled = 0;
    });
    window.addEventListener("pointermove", (event) => {
      const last = pointers.get(event.pointerId);
      if (!last) return;
      const before = pointers.size === 2 && apart();
      pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
      travelled += Math.hypot(event.clientX - last.x, event.clientY - last.y);
      if (before) zoomBy(apart() / before, pointAt(event.clientX, event.clientY));
      else pan(last.x - event.clientX, last.y - event.clientY);
    });
    for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, (event) => pointers.delete(event.pointerId));
    viewport.addEventListener("click", (event) => {
      // The end of a drag is no click.
      if (travelled > 5) event.stopPropagation();
      else if (!event.target.closest(".node, .edge")) select(null);
    });
    viewport.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) {
        // The wheel moves down the diagram while there is more of it, and then the page.
        const room = event.deltaY > 0 ? whole.y + whole.height - frame.y - frame.height : frame.y - whole.y;
        if (room < 1) return;
        event.preventDefault();
        return pan(event.deltaX, Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), room * scale()));
      }
      event.preventDefault();
      zoomBy(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 100, 0.3)), pointAt(event.clientX, event.clientY));
    }, { passive: false });
  }

  adopt();
  followPointers();
  viewport.style.aspectRatio = `${whole.width} / ${whole.height}`;
  Object.assign(viewport.style, { width: "100%", minHeight: "14rem", maxHeight: `min(82vh, ${1.4 * whole.height}px)` });
  // A tall diagram would be tiny if it were fitted whole, so it opens at its top and as wide as the page.
  const share = viewport.clientHeight / viewport.clientWidth / (whole.height / whole.width);
  if (scale() < 0.7 && share < 1) show({ ...whole, height: share * whole.height });
  onZoom(section, zoomBy, () => show({ ...whole }));
  onStep(viewport, "activity", plan.byStart.filter((number) => nodeOf.has(number)));
  viewport.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-80, 0], ArrowRight: [80, 0], ArrowUp: [0, -80], ArrowDown: [0, 80] }[event.key];
    if (step) {
      event.preventDefault();
      pan(...step);
    }
  });
  document.getElementById("show-implied").addEventListener("change", drawExtras);
  window.addEventListener("beforeprint", () => show({ ...whole }));
  listeners.push((origin) => {
    const own = selection && shownAs[selection.kind][selection.number].find((element) => svg.contains(element));
    const target = selection?.kind === "link" ? nodeOf.get(links[selection.number].target) : own;
    const isOwnClick = viewport.contains(origin);
    viewport.classList.toggle("focused", dims && Boolean(target));
    drawExtras();
    if (target && !isOwnClick) bringIntoView(target);
  });
}
