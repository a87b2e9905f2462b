// The workbench: its state, and what each control does.

import { makeDraggable } from "./dragging.js";
import { COUNTS, fieldsOf, readingFields, savingFields } from "./fields.js";
import { askFor, fillForm } from "./forms.js";
import { History } from "./history.js";
import { Network } from "./network.js";
import { EMPTY, activitiesOf, applyFix, assign, entriesOf, find, namesOf, placeOf, put, remove, unschedule, walk } from "./plan.js";
import { ask, follow } from "./service.js";
import { keep, recall } from "./storage.js";

const $ = (id) => document.getElementById(id);
const NOUNS = { activity: "Activities", relation: "Constraints", resource: "Resources", clock: "Clock", calendar: "Calendars", granularity: "Granularities" };
const SWITCHES = ["keep", "given", "derived", "solution"];

let offered, history, settings, network, gantt;
let view, derived = null, chosen = null, preview = null, search = null;
let edits = Promise.resolve();

function notify(message = "", kind = "", actions = {}) {
  Object.assign($("notice"), { className: kind }).replaceChildren();
  if (!message) return;
  element("pre", $("notice"), { textContent: message });
  const buttons = element("div", $("notice"), { className: "group" });
  for (const [textContent, action] of Object.entries(actions)) element("button", buttons, { textContent, onclick: guarded(action) });
}

const complain = (error) => notify(error.message, "error", { Close: () => (view.conflict || preview ? show(view) : notify()) });
const guarded = (action) => (...given) => Promise.resolve().then(() => action(...given)).catch(complain);
const keepSettings = () => keep("settings", settings);

// One edit at a time. `change` alters a copy of the plan, or returns another; bad input is refused.
function edit(change) {
  const done = edits.then(async () => {
    const plan = history.plan, text = JSON.stringify(change(plan) ?? plan);
    const answer = await ask("workbench/view", text);
    history.push(text);
    await settle(answer);
  });
  edits = done.catch(() => {});
  return done;
}

function travel(isBack) {
  return (edits = edits.then(async () => {
    history.step(isBack);
    await settle(await ask("workbench/view", history.text));
  }).catch(complain));
}

async function settle(answer) {
  search?.abort();
  await keep("history", { ...history });
  view = answer;
  await show(answer);
}

async function show(answer, fix = (each) => edit((plan) => applyFix(plan, each))) {
  if (preview && answer === view) await keep("event", null);
  preview = answer === view ? null : answer;
  const { conflict } = answer, fixes = (conflict?.fixes ?? []).map((each) => [each.message, () => fix(each)]);
  notify(conflict && `Conflict: ${conflict.message}`, "conflict", Object.fromEntries([...fixes, ...(preview ? [["Close", () => show(view)]] : [])]));
  const plan = history.plan;
  if (chosen && !find(plan, chosen)) chosen = null;
  $("undo").disabled = !history.past.length;
  $("redo").disabled = !history.future.length;
  $("event").disabled = $("unschedule").disabled = !activitiesOf(plan).some((each) => each.scheduled);
  $("solution-name").textContent = answer.exact ? "Least solution" : "Earliest times";
  listParts(plan);
  showEditor(plan);
  gantt.show(answer.chart);
  await showNetwork(true);
}

async function showNetwork(hasChanged = false) {
  for (const tab of ["network", "gantt"]) {
    $(`${tab}-tab`).hidden = settings.tab !== tab;
    $(`show-${tab}`).ariaSelected = settings.tab === tab;
  }
  if (hasChanged) derived = null;
  if (settings.tab !== "network") return;
  const plan = history.plan, known = ["tick", ...(plan.clock ? [...offered.granularities, ...namesOf(plan, "granularity")] : [])];
  const units = settings.units.filter((each) => known.includes(each));
  $("kind").hidden = !settings.derived;
  listUnits(settings.derived ? known : []);
  const isWanted = settings.derived && !view.conflict && units.length;
  const own = (derived ??= isWanted ? ask("tighten", history.text, { unit: units, kind: settings.kind }).catch(complain) : {});
  const ranges = (await own)?.ranges ?? [];
  if (own !== derived) return;
  network.show(history.plan, preview ?? view, { ...settings, derived: ranges, chosen });
  keepSettings();
}

function listUnits(names) {
  const focused = $("units").contains(document.activeElement) && document.activeElement.value;
  $("units").replaceChildren();
  for (const value of names) {
    const label = element("label", $("units")), box = element("input", label, { type: "checkbox", value, checked: settings.units.includes(value) });
    label.append(` ${value}`);
    if (value === focused) box.focus();
  }
}

function listParts(plan) {
  $("parts").replaceChildren();
  for (const [kind, label] of Object.entries(NOUNS)) {
    const rows = kind === "activity" ? [...walk(plan.activities)] : entriesOf(plan, kind).map((entry) => ({ entry, level: 0 }));
    const group = rows.length && element("optgroup", $("parts"), { label });
    for (const { entry, level } of rows) {
      const words = kind === "clock" ? entry.origin : [entry.name, entry.title].filter(Boolean).join(" ");
      const selected = chosen?.kind === kind && chosen.name === entry.name;
      element("option", group, { textContent: "\u2003".repeat(level) + words, value: JSON.stringify({ kind, name: entry.name }), selected });
    }
  }
}

function showEditor(plan) {
  const part = chosen, form = $("editor");
  if (!part) {
    form.replaceChildren();
    element("p", form, { textContent: "Choose a part to edit it. In the Gantt chart, drag a bar or its end, or use the arrow keys, with Shift for the end." });
    return;
  }
  const entry = find(plan, part), bounds = part.kind === "activity" && Object.hasOwn(view.bounds, part.name) && view.bounds[part.name];
  const more = { parent: placeOf(plan, part.name)?.parent?.name, choice: Boolean(entry.any_of), usual: plan.calendar === part.name };
  const focus = [...form.elements].indexOf(document.activeElement);
  fillForm(form, {
    title: part.name ?? NOUNS[part.kind],
    fields: fieldsOf(part.kind, plan, offered.granularities).filter(({ key }) => key !== "choice" || entry.all_of || entry.any_of),
    values: { ...entry, ...more },
    counts: COUNTS[part.kind],
    remark: bounds ? `Starts from ${bounds[0]} to ${bounds[1]}.\nFinishes from ${bounds[2]} to ${bounds[3]}.` : "",
    actions: { Apply: (values) => store(part, values), Remove: () => edit((each) => remove(each, part)).then(() => $("parts").focus()) },
  });
  form.elements[focus]?.focus();
}

async function store(part, values) {
  const before = chosen;
  try {
    await edit((plan) => {
      chosen = put(plan, part, values);
      if (part.kind === "activity" && settings.layout.has(part.name)) settings.layout.set(chosen.name, settings.layout.get(part.name));
    });
  } catch (error) {
    chosen = before;
    throw error;
  }
}

function add(kind) {
  const plan = history.plan, from = chosen?.kind === "activity" ? chosen.name : undefined;
  const fields = fieldsOf(kind, plan, offered.granularities).filter(({ key }) => key !== "choice");
  const values = { relation: { from }, clock: plan.clock, calendar: { usual: !plan.calendar } }[kind];
  const remark = ["calendar", "granularity"].includes(kind) && !plan.clock ? "The plan needs a clock first." : "";
  askFor({ title: `New ${kind === "relation" ? "constraint" : kind}`, fields, values, remark, counts: COUNTS[kind] }, "Add", (given) => store({ kind }, given));
}

function choose(part) {
  chosen = part;
  listParts(history.plan);
  showEditor(history.plan);
  return showNetwork();
}

async function open(file, terms) {
  const { plan, notes = [], conflict } = await ask("workbench/open", file, terms);
  if (conflict) throw new Error(conflict.message);
  Object.assign(settings, { name: file.name.replace(/\.[^.]*$/, "") }).layout.clear();
  chosen = null;
  await edit(() => plan);
  if (notes.length && !view.conflict) notify(`Opened ${file.name}.\n${notes.join("\n")}`, "", { Close: () => notify() });
}

async function openChosen() {
  const [file] = $("file").files, format = file.name.split(".").pop().toLowerCase();
  $("file").value = "";
  const values = { format: offered.formats.includes(format) ? format : undefined };
  try {
    if (!values.format) throw new Error("Its ending names no format.");
    await open(file, values);
  } catch (error) {
    askFor({ title: `Open ${file.name}`, fields: readingFields(offered.formats), values, remark: error.message }, "Open", (terms) => open(file, terms));
  }
}

async function save({ name = "plan", to }) {
  const { text, base64, notes = [], conflict } = await ask("convert", history.text, { to });
  if (text === undefined && !base64) throw new Error(`This format needs a plan with no conflict. ${conflict.message}`);
  const href = URL.createObjectURL(new Blob([text ?? Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))]));
  Object.assign(document.createElement("a"), { href, download: `${name}.${to}` }).click();
  settings.name = name;
  if (notes.length) notify(`Saved ${name}.${to}.\n${notes.join("\n")}`, "", { Close: () => show(view) });
}

// Work that began before the last repair keeps its times.
const freed = (plan) => (unschedule(plan, (entry) => view.begun.includes(entry.name)), plan);

async function schedule() {
  await edits;
  search?.abort();
  const own = (search = new AbortController()), plan = freed(history.plan), seconds = $("seconds").valueAsNumber || 2, began = Date.now();
  let best, isStopped = false;
  notify("Searching\u2026", "", { "Stop, and take the best": () => ((isStopped = true), own.abort()) });
  const bar = element("progress", $("notice").lastChild, { max: seconds, value: 0 }), timer = setInterval(() => (bar.value = (Date.now() - began) / 1000), 100);
  try {
    for await (best of follow("workbench/schedule", plan, { time_limit: seconds }, own.signal)) {
      if (best.times && $("notice").contains(bar)) $("notice").firstChild.textContent = `Searching\u2026 The best so far finishes at ${best.finish}, and none can before ${best.bound}.`;
    }
  } catch (error) {
    if (error.name !== "AbortError") throw error;
    if (!isStopped) return;
  } finally {
    clearInterval(timer);
  }
  if (!best) return show(view);
  if (best.conflict) return show(best, (fix) => edit((each) => applyFix(freed(each), fix)).then(() => view.conflict || schedule()));
  const times = new Map(Object.entries(best.times));
  for (const entry of activitiesOf(plan)) assign(entry, { scheduled: times.get(entry.name) });
  settings.tab = "gantt";
  await edit(() => plan);
  notify(`It finishes at ${best.finish}. ${best.status === "optimal" ? "No schedule finishes earlier." : `None can before ${best.bound}.`}`, "", { Close: () => notify() });
}

async function repair({ now, ...event }) {
  const answer = await ask("workbench/repair", { plan: history.plan, events: { now, events: [event] } });
  settings.tab = "gantt";
  await keep("event", { now, ...event });
  if (answer.conflict) return show(answer, (fix) => repairAfter(fix, { now, ...event }));
  await show(answer);
  notify(answer.message, "", { Accept: () => edit(() => answer.plan), Reject: () => show(view) });
}

// A fix may be to the event itself.
async function repairAfter(fix, event) {
  const isOwn = fix.kind === event.kind && fix.name === event.activity;
  if (!isOwn) await edit((plan) => applyFix(plan, fix));
  await repair(isOwn ? { ...event, [fix.kind === "duration" ? "duration" : "time"]: fix.value } : event);
}

function connect() {
  const set = (values) => (Object.assign(settings, values), keepSettings(), showNetwork(true));
  const clicks = {
    new: () => edit(() => EMPTY),
    open: () => $("file").click(),
    save: () => askFor({ title: "Save", fields: savingFields(offered.targets), values: { name: settings.name } }, "Save", save),
    undo: () => travel(true),
    redo: () => travel(false),
    schedule,
    unschedule: () => edit(freed),
    event() {
      const plan = history.plan, values = { now: plan.now ?? plan.clock?.origin ?? 0, activity: chosen?.kind === "activity" ? chosen.name : undefined };
      askFor({ title: "Something has happened", fields: fieldsOf("event", plan, []), values, counts: COUNTS.event }, "Preview the repair", repair);
    },
    "show-network": () => set({ tab: "network" }),
    "show-gantt": () => set({ tab: "gantt" }),
    "zoom-in": () => network.zoom(1.3),
    "zoom-out": () => network.zoom(1 / 1.3),
    fit: () => network.fit(),
    arrange: () => (network.arrange(), keepSettings()),
  };
  for (const [id, action] of Object.entries(clicks)) $(id).onclick = guarded(action);
  for (const button of document.querySelectorAll("[data-add]")) button.onclick = guarded(() => add(button.dataset.add));
  for (const id of SWITCHES) Object.assign($(id), { checked: settings[id], onchange: guarded(() => set({ [id]: $(id).checked })) });
  $("units").onchange = guarded(() => set({ units: [...$("units").querySelectorAll(":checked")].map((each) => each.value) }));
  Object.assign($("kind"), { value: settings.kind, onchange: guarded(() => set({ kind: $("kind").value })) });
  $("file").onchange = guarded(openChosen);
  $("parts").onchange = guarded(() => choose(JSON.parse($("parts").value)));
  for (const name of Object.keys(offered.examples)) $("examples").add(new Option(name));
  $("examples").onchange = guarded(async () => {
    const name = $("examples").value;
    $("examples").value = "";
    if (name) await open(new File([JSON.stringify(offered.examples[name])], `${name}.json`), {});
  });
  document.onkeydown = (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    const isTyping = event.target.matches("input:not([type=checkbox])") && event.target.value !== event.target.defaultValue;
    if (!["z", "y"].includes(key) || isTyping || event.target.matches("dialog *")) return;
    event.preventDefault();
    travel(key === "z" && !event.shiftKey);
  };
}

async function start() {
  offered = await ask("workbench/start");
  history = new History((await recall("history")) ?? { text: JSON.stringify(offered.examples.bakery) });
  settings = { tab: "network", given: true, solution: true, units: ["tick"], kind: "same_start", layout: new Map(), name: "plan", ...(await recall("settings")) };
  network = new Network($("network"), settings.layout, {
    onChoose: guarded(choose),
    onMove: () => (($("keep").checked = settings.keep = true), keepSettings()),
  });
  gantt = Object.assign(new Gantt($("gantt")), { onChoose: guarded((row) => find(history.plan, { kind: "activity", name: row.name }) && choose({ kind: "activity", name: row.name })) });
  makeDraggable(gantt, {
    planText: () => !preview && !view.conflict && history.text,
    onDrop: (name, values) => edit((plan) => assign(find(plan, { kind: "activity", name }), values)),
    onError: complain,
  });
  Object.assign($("gantt"), { gantt });
  Object.assign($("network"), { network });
  connect();
  const event = await recall("event");
  await settle(await ask("workbench/view", history.text));
  if (event) await keep("event", null).then(() => guarded(repair)(event));
}

start().catch((error) => notify(error.message, "error"));
