// What is dragged or clicked on a specimen's chart. It only fills in the form's fields.

import { ask, tell } from "./server.js";

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const ARROWS = { ArrowLeft: [-2, 0], ArrowRight: [2, 0], ArrowUp: [0, -2], ArrowDown: [0, 2] };

// Rounds to four figures, but never up past the bound.
function tidy(value, most = Infinity) {
  const step = 10 ** (Math.floor(Math.log10(Math.min(value, most) || 1)) - 3);
  const nearest = Math.round(value / step) * step;
  const highest = Math.floor(most / step + 1e-9) * step;
  return Number(Math.min(nearest, highest).toPrecision(4));
}

export class Handles {
  constructor(layer, chart, draft) {
    Object.assign(this, { layer, chart, draft });
    chart.onmove = (isPanning = false) => {
      layer.hidden = isPanning;
      if (!isPanning) this.place();
    };
    chart.onpick = (row) => {
      if (row && draft.tool() === "rows") this.skip(`${row}`);
    };
    chart.onbox = async (box) => {
      const { rows, error } = await ask("rows", [...new FormData(draft.form), ["box", JSON.stringify(box)]]);
      if (error) tell(error, true);
      else this.skip(rows);
    };
    // Plotly reports only clicks that are near a trace.
    chart.element.addEventListener("pointerdown", (down) => {
      addEventListener("pointerup", (up) => {
        const still = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 4;
        if (still && !down.button && draft.tool() === "envelope") this.add(this.pointAt(up));
      }, { once: true });
    });
  }

  show(figure) {
    this.figure = figure;
    this.place();
  }

  points = () => JSON.parse(this.draft.form.envelope.value || "null") ?? structuredClone(this.figure.points ?? []);

  // Lists what can be dragged. Each item has a place, and functions that move and remove it.
  items() {
    const tool = this.figure && this.draft.tool();
    if (tool === "envelope") return this.points().map((at, i) => ({ at, move: (to) => this.move(i, to), remove: () => this.remove(i) }));
    if (tool === "model") return this.figure.handles.map((handle) => this.labelItem(handle));
    return [];
  }

  labelItem({ field, label, axis, at, offset, most }) {
    const along = axis === "y" ? 1 : 0;
    const scale = this.figure.scale[along];
    const move = (to) => {
      const value = tidy(scale * Math.max(0, to[along] - offset), scale * most);
      this.draft.set(field, value || "");
    };
    return { at, label, field, axis, move, remove: () => this.draft.set(field, "") };
  }

  place() {
    const { layer } = this;
    const items = this.items();
    while (layer.children.length > items.length) layer.lastChild.remove();
    while (layer.children.length < items.length) layer.append(this.button(layer.children.length));
    const scales = items.length && this.chart.scales();
    items.forEach(({ at, label, field, axis }, i) => {
      const [left, top] = scales.pixel(at);
      const button = Object.assign(layer.children[i], { textContent: label ?? "", className: axis ?? "point", hidden: !scales.holds(at) });
      button.dataset.field = field ?? "";
      button.ariaLabel = label ?? at.join(", ");
      Object.assign(button.style, { left: `${left}px`, top: `${top}px` });
    });
  }

  button(index) {
    const button = Object.assign(document.createElement("button"), { type: "button" });
    const item = () => this.items()[index];
    const shifted = (from, [right, down]) => this.chart.scales().point([from[0] + right, from[1] + down]);
    const remove = (event) => {
      event.preventDefault();
      item().remove();
      this.draft.settle();
    };
    button.oncontextmenu = remove;
    button.onpointerdown = (down) => {
      if (down.button) return;
      const [held, from] = [item(), this.chart.scales().pixel(item().at)];
      button.setPointerCapture(down.pointerId);
      button.onpointermove = (now) => held.move(shifted(from, [now.clientX - down.clientX, now.clientY - down.clientY]));
    };
    button.onlostpointercapture = () => {
      button.onpointermove = null;
      this.draft.settle();
    };
    button.onkeydown = (event) => {
      if (["Delete", "Backspace"].includes(event.key)) remove(event);
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      item().move(shifted(this.chart.scales().pixel(item().at), ARROWS[event.key]));
      this.draft.settle();
    };
    return button;
  }

  pointAt({ clientX, clientY }) {
    const { left, top } = this.layer.getBoundingClientRect();
    return this.chart.scales().point([clientX - left, clientY - top]);
  }

  write(points) {
    this.draft.set("envelope", JSON.stringify(points));
    this.place();
  }

  // A point stays between its neighbours, since an envelope never runs backwards.
  move(index, [x, y]) {
    const points = this.points();
    const [least, most] = [points[index - 1]?.[0] ?? 0, points[index + 1]?.[0] ?? Infinity];
    this.write(points.with(index, [clamp(tidy(Math.max(0, x)), least, most), tidy(Math.max(0, y))]));
  }

  add([x, y]) {
    if (x <= 0 || y < 0 || !this.chart.scales().holds([x, y])) return;
    this.write([...this.points(), [tidy(x), tidy(y)]].sort((a, b) => a[0] - b[0]));
    this.draft.settle();
  }

  remove(index) {
    if (this.points().length > 2) this.write(this.points().toSpliced(index, 1));
  }

  skip(rows) {
    this.draft.set("skip_rows", [this.draft.form.skip_rows.value, rows].filter(Boolean).join(", "));
    this.draft.settle();
  }
}
