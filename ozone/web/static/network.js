// The network view. Cytoscape draws its labels on a canvas, so they stay text.

import { entriesOf, walk } from "./plan.js";

const MOST_FOR_DAGRE = 400, MOST_FOR_ALL_PAIRS = 8;
const POINTS = { before: "", same_start: "start to start", same_end: "end to end", start_to_end: "start to end" };
const STYLE = [
  ["node", { label: "data(label)", shape: "round-rectangle", width: "data(width)", height: "data(height)", "text-wrap": "wrap", "text-valign": "center", "font-size": 12, "background-color": "#e7f0fb", "border-color": INK.plain, "border-width": 1.5 }],
  ["node:parent", { "text-valign": "top", "text-margin-y": -3, "font-weight": "bold", "background-color": "#f7f9fb", "border-color": INK.link, padding: 14 }],
  ["node.choice", { "border-style": "dashed" }],
  ["node.out", { opacity: 0.45 }],
  ["edge", { label: "data(label)", width: 1.5, "curve-style": "bezier", "target-arrow-shape": "triangle", "line-color": INK.link, "target-arrow-color": INK.link, "font-size": 11, "text-wrap": "wrap", "text-background-color": "#fff", "text-background-opacity": 0.9, "text-background-padding": 2, "control-point-step-size": 50 }],
  ["edge.derived", { "line-style": "dashed", "line-color": INK.broken, "target-arrow-color": INK.broken, color: INK.broken, width: 1, "curve-style": "unbundled-bezier", "control-point-distances": "data(bend)" }],
  ["node.blamed", { "background-color": INK.lit, "border-color": INK.blamed, "border-width": 3 }],
  ["edge.blamed", { "line-color": INK.blamed, "target-arrow-color": INK.blamed, width: 3 }],
  [".chosen", { "underlay-color": INK.plain, "underlay-opacity": 0.25, "underlay-padding": 5 }],
].map(([selector, style]) => ({ selector, style }));

const range = (low, high) => `[${low ?? "\u2212\u221E"}, ${high ?? "\u221E"}]`;
const idOf = ({ kind, name }) => `${kind} ${name}`;

function labelOf({ kind = "before", min = 0, max, ranges, any, unit }) {
  if (any) return [any].flat().join(" ");
  const isPlain = !ranges && min === 0 && (max ?? null) === null && !unit;
  const amounts = isPlain ? "" : (ranges ?? [[min, max]]).map((each) => range(...each)).join(" or ");
  return [POINTS[kind] ?? kind, amounts, unit].filter(Boolean).join("\n");
}

export class Network {
  // `layout` holds the places that are kept, by name.
  constructor(container, layout, { onChoose, onMove }) {
    this.layout = layout;
    this.graph = cytoscape({ container, style: STYLE, minZoom: 0.02, maxZoom: 3, autounselectify: true });
    this.graph.on("tap", "node, edge", ({ target }) => target.data("part") && onChoose(target.data("part")));
    this.graph.on("dragfree", () => {
      this.remember();
      onMove();
    });
    this.shape = "";
    // It fits itself to its room, until the user moves it.
    this.graph.on("dragpan scrollzoom pinchzoom", () => (this.isFitted = false));
    new ResizeObserver(() => (this.isFitted ? this.fit() : this.graph.resize())).observe(container);
  }

  show(plan, view, { given, solution, keep, derived, chosen }) {
    const blamed = new Set((view.conflict?.culprits ?? []).filter(({ kind }) => kind === "relation").map(idOf));
    for (const row of view.chart.rows) if (row.blamed) blamed.add(idOf({ kind: "activity", name: row.name }));
    const classes = (part, ...more) => [blamed.has(idOf(part)) && "blamed", chosen && idOf(chosen) === idOf(part) && "chosen", ...more].filter(Boolean);
    const node = (name) => idOf({ kind: "activity", name });
    const nodes = [...walk(plan.activities)].map(({ entry, parent }) => {
      const part = { kind: "activity", name: entry.name }, bounds = Object.hasOwn(view.bounds, entry.name) && view.bounds[entry.name];
      const lines = [(entry.title ?? entry.name).slice(0, 40)];
      if (solution && bounds && !entry.all_of && !entry.any_of) lines.push(...(view.chart.dated ? [bounds[0], `to ${bounds[2]}`] : [`${bounds[0]} to ${bounds[2]}`]));
      const size = { width: 20 + 6.8 * Math.max(...lines.map((each) => each.length)), height: 14 + 13 * lines.length };
      const data = { id: idOf(part), part, parent: parent ? node(parent.name) : undefined, label: lines.join("\n"), ...size };
      return { data, classes: classes(part, entry.any_of && "choice", !bounds && "out"), position: { ...(this.layout.get(entry.name) ?? { x: 0, y: 0 }) } };
    });
    const edges = entriesOf(plan, "relation").map((entry) => {
      const part = { kind: "relation", name: entry.name };
      return { data: { id: idOf(part), part, source: node(entry.from), target: node(entry.to), label: labelOf(entry) }, classes: classes(part) };
    });
    const { graph } = this, shape = JSON.stringify([...nodes, ...edges].map(({ data }) => [data.id, data.parent, data.source, data.target, data.height]));
    graph.elements().remove();
    graph.add([...nodes, ...edges]);
    const fresh = graph.nodes(":childless").filter((each) => !this.layout.has(each.data("part").name));
    if (fresh.length > 3 || (!keep && (shape !== this.shape || fresh.length))) this.arrange();
    else if (fresh.length) {
      const { x1, y2 } = graph.elements().boundingBox();
      fresh.forEach((each, at) => each.position({ x: x1 + 70 + 160 * at, y: y2 + 50 }));
      this.remember();
      this.fit();
    } else if (!this.shape) this.fit();
    this.shape = shape;
    if (!given) graph.edges().remove();
    this.addDerived(derived, node, nodes.length > MOST_FOR_ALL_PAIRS, chosen);
  }

  // In a large plan, only those of the chosen activity.
  addDerived(ranges, node, isLarge, chosen) {
    const pairs = new Map();
    for (const { from, to, min, max, unit } of ranges) {
      if (isLarge && !(chosen?.kind === "activity" && [from, to].includes(chosen.name))) continue;
      const [source, target] = [node(from), node(to)], key = JSON.stringify([from, to]);
      pairs.set(key, { source, target, label: [pairs.get(key)?.label, `${range(min, max)} ${unit}`].filter(Boolean).join("\n") });
    }
    const at = (id) => this.graph.getElementById(id);
    const drawn = [...pairs.values()].filter(({ source, target }) => at(source).length && at(target).length && !at(source).descendants().has(at(target)));
    const bendOf = ({ source, target }) => 30 + Math.abs(at(source).position().x - at(target).position().x) / 2.5;
    this.graph.add(drawn.map((data) => ({ data: { ...data, bend: bendOf(data) }, classes: "derived" })));
  }

  arrange() {
    const { graph } = this, leaves = graph.nodes(":childless");
    // Dagre takes no edge at a summary, so its last and first leaves stand in.
    const end = (each, pick) => (each.isParent() ? each.descendants(":childless")[pick]() : each).id();
    const own = graph.edges().not(".derived"), plain = own.filter((each) => !each.source().isParent() && !each.target().isParent());
    const standIns = graph.add(own.not(plain).map((each) => ({ data: { source: end(each.source(), "last"), target: end(each.target(), "first"), label: "" } })));
    const sizeWith = (rankDir, rankSep) => {
      graph.nodes().union(plain).union(standIns).layout({ name: "dagre", rankDir, rankSep, nodeSep: 50, fit: false }).run();
      const { w, h } = graph.nodes().boundingBox();
      return Math.min(1, graph.resize().width() / w, graph.height() / h);
    };
    // From left to right, unless downward is much easier to read.
    if (leaves.length > MOST_FOR_DAGRE) leaves.layout({ name: "grid", spacingFactor: 1.4, condense: true, fit: false }).run();
    else if (sizeWith("LR", 100) < 0.6 && sizeWith("LR", 100) * 1.3 > sizeWith("TB", 45)) sizeWith("LR", 100);
    standIns.remove();
    this.remember();
    this.fit();
  }

  remember() {
    this.layout.clear();
    this.graph.nodes(":childless").forEach((each) => this.layout.set(each.data("part").name, { ...each.position() }));
  }

  fit() {
    this.isFitted = true;
    this.graph.resize().fit(undefined, 20);
    if (this.graph.zoom() > 1.3) this.graph.zoom(1.3).center();
  }

  zoom(factor) {
    const { graph } = this;
    this.isFitted = false;
    graph.zoom({ level: graph.zoom() * factor, renderedPosition: { x: graph.width() / 2, y: graph.height() / 2 } });
  }
}
