// Forms from lists of fields. A value that was not retyped is passed on as it was.

let count = 0;

function input(form, field, old) {
  const id = `field-${count++}`, label = element("label", form, { textContent: field.label, htmlFor: id });
  const shown = old === undefined || field.isFlag ? "" : field.write(old);
  const control = element(field.options ? "select" : "input", form, { id });
  if (field.options) {
    if (field.blank !== undefined) control.add(new Option(field.blank, ""));
    for (const each of new Set([...field.options, ...(shown ? [shown] : [])])) control.add(new Option(field.titles?.get(each) ?? each, each, false, each === shown));
  } else Object.assign(control, field.isFlag ? { type: "checkbox", checked: old } : { defaultValue: shown, placeholder: field.hint, autocomplete: "off" });
  return {
    control,
    hide: (isHidden) => (label.hidden = control.hidden = isHidden),
    read() {
      const text = field.options ? control.value : control.value.trim();
      if (field.isFlag || control.hidden) return control.checked || undefined;
      return control.value === shown ? old : text || field.readsNothing ? field.read(text, old) : undefined;
    },
  };
}

// `actions` maps the buttons' labels to functions of the values. Enter presses the first.
export function fillForm(form, { title, fields, values = {}, counts = () => true, remark = "", actions }) {
  form.replaceChildren();
  element("h2", form, { textContent: title });
  const inputs = new Map(fields.map((field) => [field.key, input(form, field, values[field.key])]));
  if (remark) element("p", form, { textContent: remark });
  const alert = element("p", form, { role: "alert" }), buttons = element("div", form, { className: "group" });
  form.onchange = () => inputs.forEach((each, key) => each.hide(!counts(key, inputs.get("kind")?.control.value)));
  form.onchange();
  const run = async (action) => {
    try {
      await action(Object.fromEntries([...inputs].map(([key, each]) => [key, each.read()])));
    } catch (error) {
      alert.textContent = error.message;
    }
  };
  Object.entries(actions).forEach(([textContent, action], at) => {
    element("button", buttons, at ? { textContent, type: "button", onclick: () => run(action) } : { textContent, className: "main" });
  });
  form.onsubmit = (event) => {
    event.preventDefault();
    run(Object.values(actions)[0]);
  };
}

export function askFor(terms, label, action) {
  const dialog = document.getElementById("dialog");
  const close = () => dialog.close();
  fillForm(dialog.firstElementChild, { ...terms, actions: { [label]: (values) => action(values).then(close), Cancel: close } });
  if (!dialog.open) dialog.showModal();
}
