// The panel that describes the selection.

function panelView() {
  const panel = document.getElementById("panel");
  const MOST_CHIPS = 60;
  const KINDS = { link: "Link", feedback: "Feedback", resource: "Resource link", rework: "Rework link" };

  function chip(kind, number, text, title = "") {
    const isCritical = kind === "activity" && activities[number].critical;
    const button = make("button", { type: "button", class: isCritical ? "chip critical" : "chip", title }, make("bdi", {}, text));
    meaningOf.set(button, { kind, number });
    return button;
  }

  function part(title, items) {
    const cut = items.length > MOST_CHIPS ? [`${items.length - MOST_CHIPS} more, then `] : [];
    return items.length ? [make("h3", {}, title), make("p", {}, cut, items.slice(-MOST_CHIPS))] : [];
  }

  const chips = (numbers) => numbers.map((number) => chip("activity", number, activities[number].id, nameOf(number)));
  const facts = (given) => make("dl", {}, Object.entries(given).flatMap(([key, text]) => [make("dt", {}, key), make("dd", {}, text)]));

  function describeActivity(number) {
    const activity = activities[number];
    const binding = (list, end) => chips(list.filter((link) => links[link].binds).map((link) => links[link][end]));
    const causes = activity.into.filter((link) => links[link].rework > 0).sort((a, b) => links[b].rework - links[a].rework);
    const protectors = [...buffers.keys()].filter((buffer) => buffer && !activity.critical && chainOf(buffers[buffer]).includes(number));
    const path = drivingLinks(number).map((link) => links[link].source);
    return [
      nameOf(number),
      facts(activity.facts),
      ...part("Why it starts then", [activity.reason]),
      ...part("Driving path", path.length ? chips([...path, number]) : []),
      ...part("Predecessors", binding(activity.into, "source")),
      ...part("Successors", binding(activity.out, "target")),
      ...part("Rework comes from", causes.map((link) => chip("link", link, `${activities[links[link].source].id}: ${links[link].facts["Expected rework"]}`))),
      ...protectors.slice(0, 3).flatMap((buffer) => part("Feeding chain", [...chips(chainOf(buffers[buffer])), chip("buffer", buffer, `buffer of ${buffers[buffer].facts.Size}`)])),
    ];
  }

  function describeLink(number) {
    const link = links[number];
    const remark = link.critical ? "It is on the critical chain." : link.implied ? "Other links already imply it." : link.binds ? "" : "It binds no times.";
    const end = (activity) => [chip("activity", activity, nameOf(activity))];
    const title = `${KINDS[link.kind]} ${activities[link.source].id} → ${activities[link.target].id}`;
    return [title, make("p", {}, remark), facts(link.facts), ...part("From", end(link.source)), ...part("To", end(link.target))];
  }

  function describeBuffer(number) {
    const buffer = buffers[number];
    return [
      number ? `Feeding buffer after ${activities[buffer.point].id}` : "Project buffer",
      facts(buffer.facts),
      ...part("Protects the start of", chips(buffer.protects)),
      ...part("Against delays in", chips(chainOf(buffer))),
    ];
  }

  listeners.push(() => {
    const hadFocus = panel.contains(document.activeElement);
    panel.hidden = !selection;
    if (!selection) return;
    const [title, ...body] = { activity: describeActivity, link: describeLink, buffer: describeBuffer }[selection.kind](selection.number);
    const close = make("button", { type: "button", "aria-label": "Close" }, "✕");
    close.onclick = () => select(null);
    panel.replaceChildren(make("h2", {}, make("bdi", {}, title), close), ...body);
    if (hadFocus) close.focus();
  });
}
