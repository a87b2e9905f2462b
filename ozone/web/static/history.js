// The plan as text, with what came before and after it.

const MOST_STEPS = 200, MOST_LETTERS = 30e6;

export class History {
  constructor({ text, past = [], future = [] }) {
    Object.assign(this, { text, past, future });
  }

  get plan() {
    return JSON.parse(this.text);
  }

  push(text) {
    if (text === this.text) return;
    this.past.push(this.text);
    Object.assign(this, { text, future: [] });
    this.past.splice(0, this.past.length - Math.max(5, Math.min(MOST_STEPS, Math.floor(MOST_LETTERS / text.length))));
  }

  step(isBack) {
    const [from, to] = isBack ? [this.past, this.future] : [this.future, this.past];
    if (!from.length) return;
    to.push(this.text);
    this.text = from.pop();
  }
}
