// Carries what the user typed from a form to a new drawing of it.

// These hidden fields say what a form is about.
const SUBJECT = ["series", "specimen", "side", "question"];

const isTicked = (field) => field.type === "checkbox" || field.type === "radio";
export const stateOf = (field) => (isTicked(field) ? field.checked : field.value);

export function setState(field, state) {
  if (isTicked(field)) field.checked = state;
  else if (field.type !== "file") field.value = state;
}

// A list of ticks is numbered, and the numbers change when a series arrives. So a tick is known by its value.
const identityOf = (field) => (isTicked(field) ? `${field.name.replace(/\.\d+$/, "")}=${field.value}` : field.name);
const fieldsOf = (form) => [...form.elements].filter((field) => field.name && field.tagName !== "BUTTON");

function outermostRows(element) {
  const rows = element.closest("[data-rows]");
  return rows && (outermostRows(rows.parentElement) ?? rows);
}

export class Typed {
  constructor(form) {
    this.form = form;
    this.drawn = new Map(fieldsOf(form).map((field) => [field, stateOf(field)]));
    this.resizedLists = new Set();
  }

  // Call this with the button that adds or removes a row.
  noteResized(button) {
    this.resizedLists.add(outermostRows(button));
  }

  changedFields() {
    return fieldsOf(this.form).filter((field) => this.drawn.get(field) !== stateOf(field));
  }

  isAboutTheSameAs(otherForm) {
    const subject = (form) => SUBJECT.map((name) => form.querySelector(`[type=hidden][name=${name}]`)?.value).join("\n");
    return this.form.dataset.view === otherForm.dataset.view && subject(this.form) === subject(otherForm);
  }

  // The fields that the user left alone keep their new values, which a colleague may have saved.
  carryTo(fresh) {
    const freshFields = new Map(fieldsOf(fresh.form).map((field) => [identityOf(field), field]));
    const lists = new Set(this.resizedLists);
    for (const field of this.changedFields()) {
      const twin = freshFields.get(identityOf(field));
      if (outermostRows(field)) lists.add(outermostRows(field));
      else if (twin?.type === "file") twin.files = field.files;
      else if (twin) reveal(twin, () => setState(twin, stateOf(field)));
    }
    // Rows have only numbers for names, so a list is moved as a whole.
    for (const list of lists) {
      const twin = fresh.form.querySelector(`[data-rows="${CSS.escape(list.dataset.rows)}"]`);
      if (!twin) continue;
      reveal(twin, () => twin.replaceWith(list));
      fresh.resizedLists.add(list);
    }
  }

  carryReasonTo(fresh) {
    const [reason, twin] = [this.form.elements.reason, fresh.form.elements.reason];
    if (reason && twin) twin.value = reason.value;
  }
}

// Opens the folded parts around an element, and then changes it.
function reveal(element, change) {
  for (let part = element.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
  change();
}
