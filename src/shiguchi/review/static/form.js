// A view's form is the draft of a decision: tried out on the server at every change, undone, or saved.

import { Chart } from "./chart.js";
import { Handles } from "./handles.js";
import { ask } from "./server.js";
import { setState, stateOf, Typed } from "./typed.js";

// These fields change no value, so they need no new preview.
const NOT_PREVIEWED = ["reason", "answer", "also"];
// After a change of these, the curve may lie wholly outside the zoom.
const OTHER_CURVE = ".channel *, [name=file], [name=sheet], [name=block]";
// Added rows are numbered past those that the server drew.
let nextRow = 1e6;

export class Draft {
  // `onSaved` and `onOutdated` get the server's answer to a save.
  constructor(form, { onSaved, onOutdated }) {
    Object.assign(this, { form, onSaved, onOutdated });
    this.typed = new Typed(form);
    this.undoButton = form.querySelector("[data-undo]");
    // A field with data-passing only chooses what is shown.
    this.fields = [...form.elements].filter((field) => field.name && field.name !== "reason" && !("passing" in field.dataset));
    this.steps = [this.snapshot()];
    if (form.querySelector("#chart")) this.attachChart();
    form.oninput = ({ target }) => this.onInput(target);
    form.onchange = () => this.settle();
    form.onclick = (event) => this.onClick(event);
    form.onsubmit = (event) => {
      event.preventDefault();
      this.save(event.submitter);
    };
  }

  attachChart() {
    const { form } = this;
    const chart = new Chart(form.querySelector("#chart"), this);
    this.chart = chart;
    if (form.elements.tool) this.handles = new Handles(form.querySelector("#handles"), chart, this);
    for (const card of form.querySelectorAll(".answer")) {
      card.onpointerenter = card.onchange = () => chart.showAnswer(card.control.value);
      card.onpointerleave = () => chart.showAnswer(form.querySelector(".answer :checked")?.value ?? chart.answer);
    }
  }

  tool() {
    return this.form.elements.tool?.value;
  }

  set(name, value) {
    this.form.elements[name].value = value;
    this.refresh();
  }

  snapshot() {
    return JSON.stringify(this.fields.map(stateOf));
  }

  // Ends one step of undo.
  settle() {
    if (this.snapshot() !== this.steps.at(-1)) this.steps.push(this.snapshot());
    if (this.undoButton) this.undoButton.disabled = this.steps.length < 2;
  }

  undo() {
    const isSettled = this.snapshot() === this.steps.at(-1);
    if (isSettled && this.steps.length > 1) this.steps.pop();
    JSON.parse(this.steps.at(-1)).forEach((state, i) => setState(this.fields[i], state));
    this.settle();
    this.refresh();
  }

  isEdited() {
    return this.typed.resizedLists.size > 0 || this.snapshot() !== this.steps[0];
  }

  isUnsaved() {
    return !this.isSaving && this.isEdited();
  }

  complain(text) {
    const fault = this.form.querySelector("#fault");
    fault.textContent = text ?? "";
    fault.hidden = !text;
  }

  // Asks for a new preview. One request goes at a time, so that a drag never queues up behind itself.
  refresh() {
    if (!("preview" in this.form.dataset)) return;
    this.needsPreview = true;
    this.previewing ??= this.previewUntilCurrent();
    return this.previewing;
  }

  async previewUntilCurrent() {
    const { form } = this;
    form.ariaBusy = true;
    while (this.needsPreview) {
      this.needsPreview = false;
      const answer = await ask(`preview/${form.dataset.view}`, [...new FormData(form), ...(this.chart?.asks() ?? [])]);
      if (this.isClosed) return;
      this.complain(answer.error);
      form.classList.toggle("stale", !!answer.error);
      if (!answer.error) await this.showPreview(answer);
    }
    this.previewing = null;
    form.ariaBusy = !!this.isSaving;
  }

  async showPreview({ html, figure }) {
    const fresh = document.createElement("template");
    fresh.innerHTML = html;
    for (const part of fresh.content.querySelectorAll("[data-live]")) {
      const place = document.querySelector(`[data-live="${part.dataset.live}"]`);
      if (place && place.innerHTML !== part.innerHTML) place.replaceChildren(...part.childNodes);
    }
    await this.chart?.draw(figure);
    this.handles?.show(figure);
  }

  onInput(field) {
    if (NOT_PREVIEWED.includes(field.name)) return;
    if (this.form.dataset.view === "series" && field.matches(OTHER_CURVE)) this.chart.reset("whole");
    else this.refresh();
  }

  onClick({ target, detail: clicks }) {
    if (target === this.undoButton) this.undo();
    if (target.dataset.set) {
      this.set(target.dataset.set, target.value);
      this.settle();
    }
    if (target.dataset.add) this.addRow(target);
    if ("remove" in target.dataset) this.removeRow(target);
    if (target.dataset.zoom) this.chart.reset(target.dataset.zoom);
    if (target.name === "answer" && clicks) this.onAnswerClicked();
  }

  // With the reason typed, one click answers a question.
  onAnswerClicked() {
    const { reason } = this.form.elements;
    if (reason.value.trim()) this.form.requestSubmit();
    else reason.focus();
  }

  // The button is followed by a template of the row, with a mark in place of its number.
  addRow(button) {
    const row = button.nextElementSibling.innerHTML.replaceAll(button.dataset.add, nextRow++);
    button.insertAdjacentHTML("beforebegin", row);
    button.previousElementSibling.querySelector("input, select")?.focus();
    this.typed.noteResized(button);
  }

  removeRow(button) {
    this.typed.noteResized(button);
    button.parentElement.remove();
    this.refresh();
  }

  async save(button) {
    if (this.isSaving) return;
    const { form } = this;
    this.isSaving = form.ariaBusy = true;
    const answer = await ask(`save/${form.dataset.view}`, new FormData(form, button));
    if (!answer.error) return this.onSaved(answer);
    if (answer.changed) await this.onOutdated(answer);
    this.isSaving = false;
    form.ariaBusy = !!this.previewing;
    this.complain(answer.error);
  }

  close() {
    this.isClosed = true;
    this.chart?.close();
  }
}
