// The design structure matrix. A cell is one unit square of its SVG.

function matrixView() {
  const section = document.getElementById("matrix");
  const box = section.querySelector(".scroll");
  const size = activities.length;
  const numbers = [...activities.keys()];
  const square = (name, x, y, side) => make("svg:rect", { class: name, x, y, width: side, height: side });

  function mark(link, number) {
    const side = 0.45 + 0.47 * Math.sqrt(size > 24 ? link.weight : 1);
    const figures = (isLong ? [] : link.mark).map((text, line) => {
      const y = link.target + 0.61 + 0.34 * (line - (link.mark.length - 1) / 2);
      return make("svg:text", { x: link.source + 0.5, y }, text);
    });
    const shape = square("", link.source + (1 - side) / 2, link.target + (1 - side) / 2, side);
    const name = `mark ${link.kind}${link.critical ? " critical" : ""}`;
    return standsFor(make("svg:g", { class: name }, shape, figures), "link", number);
  }

  const crosses = [make("svg:rect", { class: "cross" }), make("svg:rect", { class: "cross" })];
  const rules = make("svg:path", { class: "rules", d: numbers.map((k) => `M0 ${k + 1}H${size}M${k + 1} 0V${size}`).join("") });
  const svg = make(
    "svg:svg",
    { viewBox: `0 0 ${size} ${size}` },
    rules,
    crosses,
    make("svg:path", { class: "diagonal", d: numbers.map((k) => `M${k} ${k}h1v1h-1z`).join("") }),
    links.map(mark),
    plan.loops.map(([first, last]) => square("loop", first, first, last - first + 1)),
  );
  const heads = numbers.map((k) => standsFor(make("div", { title: nameOf(k) }, activities[k].id), "activity", k));
  const top = make("div", { class: activities.every(({ id }) => id.length <= 2) ? "top short" : "top" }, heads);
  const side = make("div", { class: "side" }, numbers.map((k) => standsFor(activityLabel(k), "activity", k)));
  const grid = make("div", { class: "grid" }, make("div", { class: "corner" }), top, side, svg);
  let cell = 0;

  function resize(pixels) {
    const [left, above] = [box.scrollLeft / (cell || 1), box.scrollTop / (cell || 1)];
    cell = Math.max(Math.min(pixels, 60), 200 / Math.max(size, 20));
    grid.style.setProperty("--cell", `${cell}px`);
    Object.assign(svg.style, { width: `${cell * size}px`, height: `${cell * size}px` });
    grid.classList.toggle("small", cell < 26);
    grid.classList.toggle("tiny", cell < 11);
    rules.style.display = cell < 6 ? "none" : "";
    if (left || above) box.scrollTo(left * cell, above * cell);
  }

  const fitted = (height) => Math.min(38, (height - 40) / size, (size > 60 ? 0.95 : 0.62) * (box.clientWidth / size));
  resize(Math.max(fitted(0.78 * innerHeight), size <= 60 ? 16 : 0));
  // Only now, so that labels which are too small to show are never laid out.
  box.append(grid);
  onZoom(section, (factor) => resize(cell * factor), () => resize(fitted(0.78 * innerHeight)));
  onStep(box, "link", activities.flatMap(({ into }) => into));
  window.addEventListener("beforeprint", () => resize(Math.min(38, 560 / size)));
  listeners.push((origin) => {
    const link = selection?.kind === "link" && links[selection.number];
    const [row, column] = link ? [link.target, link.source] : selection?.kind === "activity" ? [selection.number, selection.number] : [];
    const bands = [{ x: 0, y: row, width: size, height: 1 }, { x: column, y: 0, width: 1, height: size }];
    crosses.forEach((cross, which) => {
      for (const [key, value] of Object.entries(bands[which])) cross.setAttribute(key, row === undefined ? 0 : value);
    });
    if (row !== undefined && !box.contains(origin) && cell >= 11) {
      box.scrollTo(column * cell - box.clientWidth / 3, row * cell - box.clientHeight / 2);
    }
  });
}
