"use strict";
// A Gantt chart that draws only what is in view. Users' text goes only into textContent or a canvas.

const ROW = 24, HEAD = 40, NAMES = 300, MARGIN = 24, LOAD = 30, DAY = 86400, WIDEST = 8e6;
const INK = {
  plain: "#4c86c6", critical: "#d64545", summary: "#37424f", slack: "#9fb3c8", before: "#c9ced4",
  blamed: "#f08c00", broken: "#a23bc4", link: "#8794a2", closed: "#f0f2f5", grid: "#e1e5ea",
  text: "#55616e", chosen: "#e7f0fb", lit: "#fff1d6",
};

function element(tag, parent, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function spelt(seconds, parts) {
  return new Date(seconds * 1000).toLocaleString("en-GB", { timeZone: "UTC", ...parts });
}

// The first place in a sorted list at which `isPast` holds.
function bisect(list, isPast) {
  let low = 0, high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(list[middle])) high = middle; else low = middle + 1;
  }
  return low;
}

// Units of the time axis: a length, the edge of the nth one from a time, and its label.
const fixed = (size, offset, label) =>
  ({ size, label, edge: (time, n) => (Math.floor((time - offset) / size) + n) * size + offset });
const months = (count, label) => ({
  size: count * 30.4 * DAY,
  label,
  edge(time, n) {
    const date = new Date(time * 1000), month = date.getUTCFullYear() * 12 + date.getUTCMonth();
    return new Date(0).setUTCFullYear(0, (Math.floor(month / count) + n) * count, 1) / 1000;
  },
});
const hourOf = (time) => spelt(time, { hour: "2-digit", minute: "2-digit" });
const dayOf = (time) => spelt(time, { weekday: "short", day: "numeric", month: "short", year: "numeric" });
const yearOf = (time) => spelt(time, { year: "numeric" });
const DAYS = fixed(DAY, 0, dayOf), YEARS = months(12, yearOf);
const MONTHS = months(1, (time) => spelt(time, { month: "long", year: "numeric" }));
const dateOf = (time) => spelt(time, { day: "numeric" });
const monthOf = (time) => spelt(time, { month: "short" });
const SCALES = [
  ...[60, 900, 3600, 6 * 3600].map((size) => [fixed(size, 0, hourOf), DAYS, 44]),
  [fixed(DAY, 0, dateOf), MONTHS, 20],
  [fixed(7 * DAY, 4 * DAY, dateOf), MONTHS, 22],
  ...[1, 3].map((count) => [months(count, monthOf), YEARS, 34]),
  ...[12, 120, 1200, 12000].map((count) => [months(count, yearOf), null, 44]),
];

class Gantt {
  constructor(root) {
    root.classList.add("gantt");
    const bar = element("div", root, { className: "gantt-bar" });
    this.heading = element("h1", bar);
    element("button", bar, { textContent: "\u2212", ariaLabel: "Zoom out", onclick: () => this.zoom(0.5) });
    element("button", bar, { textContent: "+", ariaLabel: "Zoom in", onclick: () => this.zoom(2) });
    element("button", bar, { textContent: "Fit", onclick: () => this.zoom(0) });
    this.filter = element("input", bar, { type: "search", placeholder: "Find", ariaLabel: "Find", oninput: () => this.layOut() });
    this.key = element("div", bar, { className: "gantt-key" });
    this.caption = element("pre", root, { className: "gantt-caption" });
    this.view = element("div", root, { className: "gantt-view", tabIndex: 0, role: "tree", ariaLabel: "Activities" });
    this.extent = element("div", this.view);
    this.stage = element("div", this.extent, { className: "gantt-stage" });
    this.canvas = element("canvas", this.stage);
    this.names = element("div", this.stage, { className: "gantt-names" });
    this.loadView = element("div", root, { className: "gantt-loads" });
    this.loadExtent = element("div", this.loadView);
    this.loadCanvas = element("canvas", this.loadExtent);
    this.status = element("div", root, { className: "gantt-status", ariaLive: "polite" });
    this.closed = new Set();
    this.chosen = -1;
    this.magnified = 1;
    this.view.onscroll = this.loadView.onscroll = () => this.draw();
    this.view.onkeydown = (event) => this.onKey(event);
    this.stage.onmousemove = (event) => this.describe(this.rowAt(event) ?? this.chosen);
    this.stage.onclick = (event) => this.onClick(event);
    this.view.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    new ResizeObserver(() => this.chart && this.layOut()).observe(this.view);
  }

  show(chart) {
    this.chart = chart;
    this.heading.textContent = chart.title;
    this.caption.textContent = chart.caption;
    const has = (field) => chart.rows.some((row) => row[field]);
    const keys = [["critical", "critical"], ["plain", "has slack"], ["slack", "slack"]];
    if (has("before")) keys.push(["before", "before the repair"]);
    if (has("blamed")) keys.push(["blamed", "in the conflict"]);
    if (chart.links.some((link) => link[4] === "broken")) keys.push(["broken", "broken link"]);
    this.key.replaceChildren();
    for (const [ink, words] of keys) {
      const entry = element("span", this.key);
      element("i", entry).style.background = INK[ink];
      entry.append(words);
    }
    if (this.chosen >= chart.rows.length) this.chosen = -1;
    this.layOut();
    const first = chart.rows.findIndex((row) => row.blamed || row.before);
    if (first >= 0 && this.chosen < 0) this.reveal(first);
  }

  // Which rows are listed, and how large the whole is.
  layOut() {
    const { rows, range, loads } = this.chart, wanted = this.filter.value.trim().toLowerCase();
    let hiddenBelow = Infinity;
    this.listed = [];
    this.lineOf = new Int32Array(rows.length).fill(-1);
    rows.forEach((row, number) => {
      if (wanted ? !`${row.name} ${row.title ?? ""}`.toLowerCase().includes(wanted) : row.level > hiddenBelow) return;
      hiddenBelow = this.closed.has(row.name) ? row.level : Infinity;
      this.lineOf[number] = this.listed.push(number) - 1;
    });
    this.loadExtent.style.height = `${loads.length * LOAD}px`;
    this.extent.style.height = `${HEAD + this.listed.length * ROW}px`;
    const room = Math.max(100, this.view.clientWidth - NAMES - 2 * MARGIN);
    this.magnified = Math.max(1, Math.min(this.magnified, WIDEST / room));
    this.scale = (room * this.magnified) / (range[1] - range[0]);
    this.extent.style.width = `${Math.floor(NAMES + 2 * MARGIN + room * this.magnified)}px`;
    this.extent.style.minHeight = "100%";
    this.draw();
  }

  x(time) {
    return NAMES + MARGIN + (time - this.chart.range[0]) * this.scale - this.left;
  }

  time(x) {
    return this.chart.range[0] + (x + this.left - NAMES - MARGIN) / this.scale;
  }

  y(number) {
    return HEAD + (this.lineOf[number] + 0.5) * ROW - this.top;
  }

  zoom(factor, x) {
    const span = this.chart.rows[this.chosen]?.span;
    const start = span && this.x(span[0]);
    x ??= start > NAMES && start < this.view.clientWidth ? start : NAMES + MARGIN;
    const time = this.time(x);
    this.magnified *= factor;
    this.layOut();
    this.view.scrollLeft += this.x(time) - x;
    this.draw();
  }

  rowAt(event) {
    const y = event.clientY - this.stage.getBoundingClientRect().top;
    return y < HEAD ? undefined : this.listed[Math.floor((y - HEAD + this.top) / ROW)];
  }

  onWheel(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    this.zoom(event.deltaY < 0 ? 1.25 : 0.8, event.clientX - this.stage.getBoundingClientRect().left);
  }

  onClick(event) {
    const number = this.rowAt(event);
    if (number === undefined) return;
    const row = this.chart.rows[number];
    if (event.clientX - this.stage.getBoundingClientRect().left < NAMES) this.fold(row, !this.closed.has(row.name));
    this.choose(number);
  }

  onKey(event) {
    const page = Math.floor(this.view.clientHeight / ROW) - 2, row = this.chart.rows[this.chosen];
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity }[event.key];
    if (step && this.listed.length) {
      const line = (this.lineOf[this.chosen] ?? -1) + step;
      this.choose(this.listed[Math.max(0, Math.min(this.listed.length - 1, line))]);
    } else if (row && ["Enter", " "].includes(event.key)) this.fold(row, !this.closed.has(row.name));
    else if (["+", "=", "-"].includes(event.key) && !event.ctrlKey) this.zoom(event.key === "-" ? 0.5 : 2);
    else return;
    event.preventDefault();
  }

  fold(row, isClosed) {
    if (!row.summary) return;
    if (isClosed) this.closed.add(row.name); else this.closed.delete(row.name);
    this.layOut();
  }

  choose(number) {
    this.chosen = number;
    this.reveal(number);
    this.describe(number);
    this.onChoose?.(this.chart.rows[number]);
  }

  reveal(number) {
    const { view } = this, y = this.y(number), span = this.chart.rows[number].span;
    view.scrollTop += Math.min(0, y - HEAD - ROW / 2) + Math.max(0, y + ROW / 2 - view.clientHeight);
    if (span && (this.x(span[1]) < NAMES || this.x(span[0]) > view.clientWidth)) view.scrollLeft += this.x(span[0]) - NAMES - 4 * MARGIN;
    this.draw();
  }

  describe(number) {
    const row = this.chart.rows[number];
    if (!row) return;
    const when = (time) => (this.chart.dated ? `${dayOf(time)} ${hourOf(time)}` : time);
    const parts = [
      row.title ? `${row.title} (${row.name})` : row.name,
      row.span ? row.span.map(when).join(" to ") : "ruled out",
      row.before && `was ${row.before.map(when).join(" to ")}`,
      row.slack && `slack ${row.slack}`,
      row.due !== undefined && `due ${when(row.due)}`,
      row.done && `${Math.round(100 * row.done)}% done`,
      row.uses && `uses ${Object.keys(row.uses).join(", ")}`,
    ];
    this.status.textContent = parts.filter(Boolean).join("  \u00B7  ");
  }

  pen(canvas, width, height) {
    const ratio = devicePixelRatio, pen = canvas.getContext("2d");
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    pen.scale(ratio, ratio);
    return Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle" });
  }

  draw() {
    if (!this.chart || !this.view.clientWidth) return;
    const { clientWidth: width, clientHeight: height, scrollTop, scrollLeft } = this.view;
    Object.assign(this, { top: scrollTop, left: scrollLeft, width, height });
    Object.assign(this.stage.style, { width: `${width}px`, height: `${height}px` });
    const pen = this.pen(this.canvas, width, height);
    const inView = this.listed.slice(Math.floor(scrollTop / ROW), Math.ceil((scrollTop + height - HEAD) / ROW));
    this.drawBreaks(pen);
    for (const number of inView) {
      if (number !== this.chosen && !this.chart.rows[number].blamed) continue;
      pen.fillStyle = number === this.chosen ? INK.chosen : INK.lit;
      pen.fillRect(0, this.y(number) - ROW / 2, width, ROW);
    }
    pen.save();
    pen.rect(NAMES, 0, width, height);
    pen.clip();
    this.drawAxis(pen);
    pen.beginPath();
    pen.rect(NAMES, HEAD, width, height);
    pen.clip();
    if (this.chart.now !== null) this.box(pen, INK.summary, this.chart.now, this.chart.now, HEAD, height);
    this.drawLinks(pen);
    for (const number of inView) this.drawRow(pen, this.chart.rows[number], this.y(number));
    pen.restore();
    pen.clearRect(0, 0, NAMES, HEAD);
    pen.fillStyle = INK.grid;
    pen.fillRect(NAMES, 0, 1, height);
    pen.fillRect(0, HEAD - 1, width, 1);
    this.writeNames(inView);
    this.drawLoads();
  }

  box(pen, ink, start, end, top, height) {
    const left = Math.max(NAMES, this.x(start)), right = Math.min(this.width, this.x(end));
    pen.fillStyle = ink;
    if (right >= left) pen.fillRect(left, top, Math.max(1, right - left), height);
  }

  drawBreaks(pen) {
    const { breaks, dated } = this.chart, first = this.time(NAMES), last = this.time(this.width);
    for (let at = bisect(breaks, (span) => span[1] > first); breaks[at]?.[0] < last; at++) {
      const [start, end] = breaks[at], isNight = dated && end - start < DAY;
      if ((end - start) * this.scale >= (isNight ? 24 : 3) || (isNight && DAY * this.scale > 60)) this.box(pen, INK.closed, start, end, HEAD, this.height);
    }
  }

  drawAxis(pen) {
    let fine, coarse;
    if (this.chart.dated) [fine, coarse] = SCALES.find(([unit, , room]) => unit.size * this.scale >= room) ?? SCALES.at(-1);
    else {
      const least = Math.max(1, (24 + 7 * String(this.chart.range[1]).length) / this.scale), power = 10 ** Math.floor(Math.log10(least));
      fine = fixed([1, 2, 5, 10].find((each) => each * power >= least) * power, 0, String);
    }
    this.grain = fine.size;
    pen.clearRect(NAMES, 0, this.width, HEAD);
    for (const [unit, y] of [[fine, 30], [coarse, 11]]) {
      for (let n = 0, first = this.time(NAMES); unit && n < 500; n++) {
        const edge = unit.edge(first, n), x = this.x(edge), label = unit.label(edge);
        if (x > this.width) break;
        pen.fillStyle = INK.grid;
        pen.fillRect(x, y - 9, 1, unit === fine ? this.height : 18);
        const left = (unit === fine ? x : Math.max(x, NAMES)) + 4;
        pen.fillStyle = INK.text;
        if (left + pen.measureText(label).width < this.x(unit.edge(first, n + 1))) pen.fillText(label, left, y);
      }
    }
  }

  drawLinks(pen) {
    const { rows, links } = this.chart, paths = {}, near = (x) => Math.max(-50, Math.min(this.width + 50, x));
    const isInView = (y) => y > HEAD - ROW && y < this.height + ROW;
    for (const [source, from, target, to, state] of links) {
      if (this.lineOf[source] < 0 || this.lineOf[target] < 0) continue;
      if (!isInView(this.y(source)) && !isInView(this.y(target))) continue;
      const [y1, y2] = [source, target].map((each) => Math.max(0, Math.min(this.height + ROW, this.y(each))));
      const x1 = near(this.x(rows[source].span[from])), x2 = near(this.x(rows[target].span[to]));
      const path = (paths[state] ??= new Path2D()), down = Math.sign(y2 - y1) || 1, side = to ? 1 : -1;
      path.moveTo(x1, y1);
      if (from && !to && x2 >= x1) {
        const x = x2 + (rows[target].span[0] < rows[target].span[1] ? 3 : 0), y = y2 - 7 * down;
        for (const point of [[x, y1], [x, y], [x - 3, y - 4 * down], [x + 3, y - 4 * down], [x, y]]) path.lineTo(...point);
      } else {
        const out = x1 + (from ? 6 : -6), lane = y2 - (down * ROW) / 2, back = x2 + 9 * side, tip = x2 + 4 * side;
        for (const point of [[out, y1], [out, lane], [back, lane], [back, y2], [x2, y2], [tip, y2 - 3], [tip, y2 + 3], [x2, y2]]) path.lineTo(...point);
      }
    }
    for (const state of ["plain", "critical", "broken", "blamed"].filter((each) => paths[each])) {
      pen.strokeStyle = INK[state === "plain" ? "link" : state];
      pen.lineWidth = state === "blamed" ? 2 : 1;
      pen.setLineDash(state === "broken" ? [4, 3] : []);
      pen.stroke(paths[state]);
    }
  }

  drawRow(pen, row, y) {
    if (!row.span) return;
    const [start, finish] = row.span;
    const ink = INK[row.blamed ? "blamed" : row.summary ? "summary" : row.critical ? "critical" : "plain"];
    const polygon = (fill, time, ...points) => {
      pen.fillStyle = fill;
      pen.beginPath();
      for (const [dx, dy] of points) pen.lineTo(this.x(time) + dx, y + dy);
      pen.fill();
    };
    if (row.before) this.box(pen, INK.before, ...row.before, y + 3, 8);
    if (row.latest > finish && !row.summary && !row.critical) this.box(pen, INK.slack, finish, row.latest, y + 3, 2);
    if (start === finish) polygon(ink, start, [-6, 0], [0, -6], [6, 0], [0, 6]);
    else if (row.summary) {
      this.box(pen, ink, start, finish, y - 5, 5);
      polygon(ink, start, [0, 0], [6, 0], [0, 6]);
      polygon(ink, finish, [0, 0], [-6, 0], [0, 6]);
    } else {
      this.box(pen, ink, start, finish, y, 1);
      for (const part of row.segments ?? [row.span]) this.box(pen, ink, ...part, y - 7, 13);
      if (row.done) this.box(pen, INK.summary, start, start + (finish - start) * row.done, y - 2, 3);
    }
    if (row.due !== undefined) polygon(finish > row.due ? INK.critical : "#2f9e5b", row.due, [-5, -11], [5, -11], [0, -3]);
  }

  writeNames(inView) {
    Object.assign(this.names.style, { top: `${HEAD}px`, width: `${NAMES}px`, height: `${this.height - HEAD}px` });
    this.names.replaceChildren();
    for (const number of inView) {
      const row = this.chart.rows[number];
      const line = element("div", this.names, {
        className: "gantt-row", role: "treeitem", ariaLevel: row.level + 1, ariaSelected: number === this.chosen, title: row.title ?? row.name,
      });
      if (row.summary) line.ariaExpanded = !this.closed.has(row.name);
      Object.assign(line.style, { top: `${this.y(number) - HEAD - ROW / 2}px`, height: `${ROW}px`, paddingLeft: `${8 + 14 * Math.min(row.level, 12)}px` });
      if (row.title) element("small", line, { textContent: row.name });
      element("span", line, { textContent: row.title ?? row.name });
    }
  }

  drawLoads() {
    const { clientHeight: height, scrollTop } = this.loadView, pen = this.pen(this.loadCanvas, this.width, height);
    const first = this.time(NAMES), last = this.time(this.width), skipped = Math.floor(scrollTop / LOAD);
    this.chart.loads.slice(skipped, Math.ceil((scrollTop + height) / LOAD)).forEach(({ name, capacity, steps }, line) => {
      const floor = (skipped + line + 1) * LOAD - scrollTop - 2;
      const unit = (LOAD - 6) / steps.reduce((most, step) => Math.max(most, step[1]), capacity || 1);
      pen.fillStyle = INK.text;
      pen.fillText(`${name} (${capacity})`, 24, floor - 12);
      pen.clearRect(NAMES - 8, floor - LOAD + 2, this.width, LOAD);
      for (let at = Math.max(1, bisect(steps, (step) => step[0] > first)); at < steps.length && steps[at - 1][0] < last; at++) {
        const [start, load] = steps[at - 1];
        if (load > 0) this.box(pen, load > capacity ? INK.critical : INK.slack, start, steps[at][0], floor - load * unit, load * unit);
      }
      this.box(pen, INK.link, first, last, floor - capacity * unit, 0.6);
    });
  }
}
