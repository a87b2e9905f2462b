// What each form asks, and how its texts stand for the values of a plan file.

import { activitiesOf, namesOf } from "./plan.js";

const value = (text) => (/^[-+]?\d+$/.test(text) ? Number(text) : text === "" || text === "none" ? null : text);
const pair = (text) => text.split(/\.\.|(?:^| )to(?: |$)/).map((each) => value(each.trim()));
const items = (text) => text.split(/[,;]/).map((each) => each.trim()).filter(Boolean);
const spelt = (each) => (Array.isArray(each) ? each.map((end) => end ?? "").join("..") : String(each));

const text = { read: (words) => words, write: String };
const scalar = { read: value, write: (each) => String(each ?? "none") };
const words = { read: (each) => each.split(/[ ,]+/), write: (each) => [each].flat().join(" ") };
const numbers = { read: (each) => items(each).map(value), write: (each) => [each].flat().join(", ") };
const spans = { read: (each) => items(each).map(pair), write: (each) => each.map(spelt).join(", ") };
const lengths = {
  read(given) {
    const ranges = items(given).map(pair);
    if (ranges.length > 1) return ranges.map((each) => (each.length > 1 ? each : [each[0], each[0]]));
    return ranges[0].length > 1 ? ranges[0] : ranges[0][0];
  },
  write: (each) => (Array.isArray(each?.[0]) ? spans.write(each) : spelt(each)),
};
const uses = {
  read: (given) => Object.fromEntries(items(given).map((each) => each.match(/^(.*?)(?: x ?(\d+))?$/)).map(([, name, count]) => [name, Number(count ?? 1)])),
  write: (each) => Object.entries(each).map(([name, count]) => (count === 1 ? name : `${name} x${count}`)).join(", "),
};
const hours = {
  read: (given) => (/[a-z]/i.test(given) ? Object.fromEntries(given.split(";").map((each) => each.trim().match(/^(\D*?)[ :]*(\d.*|)$/).slice(1))) : given),
  write: (each) => (typeof each === "string" ? each : Object.entries(each).map((part) => part.join(" ")).join("; ")),
};
const isClosure = (entry) => Object.keys(entry).length === 1 && entry.closed;
const closures = {
  read: (given, old = []) => [...old.filter((each) => !isClosure(each)), ...items(given).map(pair).map((each) => ({ closed: each.length > 1 ? each : each[0] }))],
  write: (each) => each.filter(isClosure).map((entry) => spelt(entry.closed)).join(", "),
  readsNothing: true,
};

const field = (key, label, type = text, hint = "") => ({ key, label, hint, ...type });
const choice = (key, label, options, blank) => ({ ...field(key, label), options, blank });
const flag = (key, label) => ({ key, label, isFlag: true });

export function fieldsOf(kind, plan, granularities) {
  const [activities, calendars] = [namesOf(plan, "activity"), namesOf(plan, "calendar")];
  const units = [...calendars, ...namesOf(plan, "granularity"), ...granularities];
  const time = plan.clock ? "2027-01-04T08:00" : "a tick";
  const length = plan.clock ? `8 hours; 8 alone is ${plan.clock.tick ?? "hour"}s` : "3, or 3..5";
  const titles = new Map(activitiesOf(plan).map(({ name, title }) => [name, title && `${name} ${title}`]));
  const activity = (key, label, blank) => ({ ...choice(key, label, activities, blank), titles });
  const calendar = calendars.length ? [choice("calendar", "Calendar", calendars, "")] : [];
  return {
    activity: [
      field("name", "Name"),
      field("title", "Title"),
      field("duration", "Duration", lengths, length),
      field("release", "Release", scalar, time),
      field("deadline", "Deadline", scalar, time),
      field("due", "Due", scalar, time),
      field("uses", "Uses", uses, "crane, crew x2"),
      activity("parent", "Part of", ""),
      ...calendar,
      flag("choice", "One part only"),
    ],
    relation: [
      activity("from", "From"),
      activity("to", "To"),
      choice("kind", "Kind", ["before", "same_start", "same_end", "start_to_end", "allen"]),
      field("min", "At least", scalar, "0; or none"),
      field("max", "At most", scalar, "no limit"),
      ...(plan.clock ? [choice("unit", "Unit", ["working", ...units], "ticks")] : []),
      field("ranges", "Or ranges", spans, "1..2, 10..11"),
      field("any", "Allen's", words, "b m"),
      field("name", "Name", text, "optional"),
    ],
    resource: [field("name", "Name"), field("capacity", "Capacity", scalar, "1"), field("unavailable", "Away", spans, "10..14"), ...calendar],
    clock: [field("origin", "Origin", text, "2027-01-04"), field("tick", "Tick", text, "hour"), field("zone", "Zone", text, "UTC")],
    calendar: [
      field("name", "Name"),
      field("hours", "Hours", hours, "mon-fri 8-12, 13-17; sat 8-12"),
      field("holidays", "Holidays", text, "DE-BY"),
      field("exceptions", "Closed", closures, "2027-12-24..2027-12-31"),
      flag("usual", "For the whole plan"),
    ],
    granularity: [
      field("name", "Name"),
      choice("base", "Made from", units.slice(calendars.length)),
      choice("during", "Only during", units, ""),
      field("select", "Select", numbers, "1, 2; or -1 for the last"),
      field("every", "Of every", scalar, "5"),
      choice("within", "Or within each", units.slice(calendars.length), ""),
      field("group", "Group by", scalar, "12"),
      field("anchor", "Counted from", text, "2027-04-01"),
      field("shift", "Shifted by", text, "6 hours"),
    ],
    event: [
      field("now", "It is now", scalar, time),
      choice("kind", "What happened", ["duration", "release", "deadline", "outage", "actual", "cancel"]),
      activity("activity", "Activity"),
      choice("resource", "Resource", namesOf(plan, "resource")),
      field("duration", "New duration", lengths, length),
      ...[["time", "New time"], ["from", "Away from"], ["to", "Until"], ["start", "Started"], ["finish", "Finished"]].map(([key, label]) => field(key, label, scalar, time)),
    ],
  }[kind];
}

// The fields that count, by the kind that a form has chosen.
const LAGS = ["min", "max", "unit", "ranges"];
const EVENTS = {
  duration: ["activity", "duration"], release: ["activity", "time"], deadline: ["activity", "time"],
  outage: ["resource", "from", "to"], actual: ["activity", "start", "finish"], cancel: ["activity"],
};
export const COUNTS = {
  event: (key, kind) => ["now", "kind", ...EVENTS[kind]].includes(key),
  relation: (key, kind) => (["allen", "qualitative", "point_interval"].includes(kind) ? !LAGS.includes(key) : key !== "any"),
};

export const readingFields = (formats) => [
  choice("format", "Format", formats),
  field("start", "First day", text, "2027-01-04, for a task list"),
  choice("dates", "Order of dates", ["dmy", "mdy", "ymd"], "as the file shows"),
  field("column", "Columns", { read: items, write: String }, "Dauer=duration, Nr=id"),
  field("hours", "Hours", text, "mon-fri 8-12, 13-17"),
  field("holidays", "Holidays", text, "DE-BY"),
  field("capacity", "Capacities", { read: items, write: String }, "Crane=2"),
  field("sheet", "Sheet"),
  field("encoding", "Encoding", text, "cp1250"),
];
export const savingFields = (targets) => [field("name", "Name"), choice("to", "Format", targets)];
