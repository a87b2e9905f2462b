// Edits to the tree of a plan file. A part is {kind, name}.

export const EMPTY = { format: "ozone-plan/1", activities: [] };
const LISTS = { relation: "relations", resource: "resources", calendar: "calendars", granularity: "granularities" };

export const childrenOf = (activity) => activity.all_of ?? activity.any_of ?? [];

export function* walk(activities, parent = null, level = 0) {
  for (const entry of activities) {
    yield { entry, parent, level, siblings: activities };
    yield* walk(childrenOf(entry), entry, level + 1);
  }
}

export const activitiesOf = (plan) => [...walk(plan.activities)].map(({ entry }) => entry);
export const entriesOf = (plan, kind) =>
  kind === "activity" ? activitiesOf(plan) : kind === "clock" ? [plan.clock ?? []].flat() : plan[LISTS[kind]] ?? [];
export const namesOf = (plan, kind) => entriesOf(plan, kind).map((entry) => entry.name);
export const find = (plan, { kind, name }) => entriesOf(plan, kind).find((entry) => kind === "clock" || entry.name === name);
export const placeOf = (plan, name) => [...walk(plan.activities)].find(({ entry }) => entry.name === name);

export function assign(entry, values) {
  for (const [key, value] of Object.entries(values)) {
    if (value === undefined) delete entry[key]; else entry[key] = value;
  }
}

// Adds an entry if `name` is undefined.
export function put(plan, { kind, name }, { parent, choice, usual, ...values }) {
  let entry = name === undefined && kind !== "clock" ? undefined : find(plan, { kind, name });
  if (kind === "relation" && !values.name) {
    values.name = `${values.from} ${values.kind.replaceAll("_", " ")} ${values.to}`;
    while (values.name !== name && namesOf(plan, kind).includes(values.name)) values.name += "'";
  }
  if (!entry) {
    entry = {};
    if (kind === "clock") plan.clock = entry;
    else (kind === "activity" ? plan.activities : (plan[LISTS[kind]] ??= [])).push(entry);
  } else if (kind !== "clock" && values.name !== name) replaceName(plan, kind, name, values.name);
  assign(entry, values);
  if (kind === "activity") rehang(plan, entry, parent, choice);
  if (kind === "calendar" && (usual || plan.calendar === entry.name)) assign(plan, { calendar: usual ? entry.name : undefined });
  return { kind, name: entry.name };
}

function rehang(plan, entry, parentName, isChoice) {
  const children = childrenOf(entry), place = [...walk(plan.activities)].find((each) => each.entry === entry);
  if (children.length) assign(entry, { all_of: undefined, any_of: undefined, [isChoice ? "any_of" : "all_of"]: children });
  if (place.parent?.name === parentName) return;
  const parent = parentName && find(plan, { kind: "activity", name: parentName });
  if (parent && [...walk([entry])].some((each) => each.entry === parent)) throw new Error("An activity cannot be part of itself.");
  detach(place);
  if (parent && !childrenOf(parent).length) assign(parent, { all_of: [], duration: undefined, scheduled: undefined });
  (parent ? childrenOf(parent) : plan.activities).push(entry);
}

function detach({ entry, parent, siblings }) {
  siblings.splice(siblings.indexOf(entry), 1);
  if (parent?.chosen === entry.name) delete parent.chosen;
  if (parent && !siblings.length) assign(parent, { all_of: undefined, any_of: undefined });
}

// With no new name, what refers to a resource goes.
function replaceName(plan, kind, old, name) {
  const swap = (entries, ...keys) => entries.forEach((entry) => keys.forEach((key) => entry[key] === old && (entry[key] = name)));
  const activities = activitiesOf(plan), relations = entriesOf(plan, "relation");
  if (kind === "activity") {
    swap([...relations, ...relations.flatMap((each) => each.when ?? [])], "from", "to");
    swap(activities, "chosen");
  } else if (kind === "resource") {
    for (const entry of activities.filter((each) => Object.hasOwn(each.uses ?? {}, old))) {
      const uses = Object.entries(entry.uses).filter(([each]) => name || each !== old);
      entry.uses = Object.fromEntries(uses.map(([each, amount]) => [each === old ? name : each, amount]));
    }
  } else if (kind !== "relation") {
    const others = ["resource", "calendar", "granularity"].flatMap((each) => entriesOf(plan, each));
    swap([plan, ...activities, ...relations, ...others], "calendar", "unit", "base", "during", "within", "starts_in", "finishes_in");
  }
}

export function remove(plan, { kind, name }) {
  if (kind === "clock") delete plan.clock;
  else if (kind === "activity") {
    const place = placeOf(plan, name), gone = new Set([...walk([place.entry])].map(({ entry }) => entry.name));
    detach(place);
    plan.relations = entriesOf(plan, "relation").filter((each) => ![each, ...(each.when ?? [])].some(({ from, to }) => gone.has(from) || gone.has(to)));
  } else {
    plan[LISTS[kind]] = entriesOf(plan, kind).filter((entry) => entry.name !== name);
    if (kind === "resource") replaceName(plan, kind, name);
    if (kind === "calendar" && plan.calendar === name) delete plan.calendar;
  }
}

export function applyFix(plan, { kind, name, value }) {
  const part = { kind: ["relation", "resource"].includes(kind) ? kind : "activity", name }, entry = find(plan, part);
  if (!entry) throw new Error(`${name} is not in the plan.`);
  if (part.kind === "activity") assign(entry, { [kind]: value ?? undefined, ...(kind === "scheduled" && { progress: undefined }) });
  else if (value === null) remove(plan, part);
  else if (kind === "resource") entry.capacity = value;
  else if (entry.any) entry.any = value;
  else if (entry.ranges) entry.ranges = value;
  else [entry.min, entry.max] = value;
}

// Pinned work keeps its times, and so does work that has begun.
export function unschedule(plan, hasBegun = () => false) {
  for (const entry of activitiesOf(plan)) if (!entry.pinned && !entry.progress && !hasBegun(entry)) delete entry.scheduled;
}
