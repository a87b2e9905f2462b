// Moving and stretching the bars of a Gantt chart, by pointer or by keys.

import { ask } from "./service.js";

const HANDLE = 7; // pixels at the end of a bar

// `planText` gives the plan, or nothing while it cannot be edited.
export function makeDraggable(gantt, { planText, onDrop, onError }) {
  let drag = null;
  const offset = (event) => event.clientX - gantt.stage.getBoundingClientRect().left;
  const step = () => (gantt.chart.dated ? Math.min(gantt.grain, DAY) : 1);
  const begin = (row, isFinish) => ({ row, isFinish, plan: planText(), spans: gantt.chart.rows.map((each) => each.span), from: row.span[+isFinish] });

  function grip(event) {
    const row = gantt.chart.rows[gantt.rowAt(event)], x = offset(event);
    if (!row?.span || x < NAMES || !planText()) return null;
    const [start, finish] = row.span.map((time) => gantt.x(time));
    if (x < start - HANDLE || x > finish + HANDLE) return null;
    return { row, isFinish: !row.summary && finish > start && x > Math.max(finish - HANDLE, (start + finish) / 2) };
  }

  // One request at a time, and always for the latest place.
  async function follow(own) {
    while (own.asked !== own.place) {
      own.asked = own.place;
      own.answer = await ask("workbench/drag", own.plan, { activity: own.row.name, place: own.asked, finish: own.isFinish });
      const spans = new Map(Object.entries(own.answer.spans ?? {}));
      gantt.chart.rows.forEach((row, at) => (row.span = spans.get(row.name) ?? own.spans[at]));
      if (own.answer.message) own.row.span = own.row.span.map((time, at) => time + (at || !own.isFinish ? own.asked - own.from : 0));
      own.row.blamed = Boolean(own.answer.message);
      gantt.draw();
      if (own.answer.message) gantt.status.textContent = own.answer.message.replace(/:$/, ".");
      else gantt.describe(gantt.chart.rows.indexOf(own.row));
    }
  }

  function moveTo(own, place) {
    own.place = Math.round(place);
    own.work ??= follow(own).catch(onError).finally(() => (own.work = null));
  }

  async function drop(own) {
    await own.work;
    if (own.answer && own.asked !== own.from) await onDrop(own.row.name, own.answer.settings);
    else restore(own);
  }

  function restore(own) {
    gantt.chart.rows.forEach((row, at) => Object.assign(row, { span: own.spans[at], blamed: false }));
    gantt.draw();
  }

  gantt.stage.onpointerdown = (event) => {
    const held = event.button === 0 && grip(event);
    if (!held) return;
    drag = { ...begin(held.row, held.isFinish), at: gantt.time(offset(event)) };
    gantt.stage.setPointerCapture(event.pointerId);
  };
  gantt.stage.onpointermove = (event) => {
    if (drag) {
      const shift = Math.round((gantt.time(offset(event)) - drag.at) / step()) * step();
      if (shift || drag.place !== undefined) moveTo(drag, drag.from + shift);
    } else {
      const held = grip(event);
      gantt.stage.style.cursor = !held ? "" : held.isFinish ? "ew-resize" : "grab";
    }
  };
  gantt.stage.onpointerup = gantt.stage.onpointercancel = () => {
    if (drag) drop(drag).catch(onError);
    drag = null;
  };

  let presses = Promise.resolve();
  gantt.view.addEventListener("keydown", (event) => {
    const sign = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!sign || gantt.chosen < 0) return;
    event.preventDefault();
    presses = presses.then(async () => {
      const row = gantt.chart.rows[gantt.chosen];
      if (!row?.span || !planText()) return;
      const own = begin(row, event.shiftKey);
      moveTo(own, own.from + sign * step());
      await drop(own);
    }).catch(onError);
  });
}
