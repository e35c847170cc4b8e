// Draws the server's traces with Plotly, and keeps the zoom from one drawing to the next.
// Only what Plotly holds is in the campaign's units. All else is in kN, mm and rad, as the server has it.

const MARGIN = { l: 64, r: 18, t: 6, b: 48, autoexpand: false };
const CONFIG = { displayModeBar: false, scrollZoom: true, doubleClick: false, showTips: false, showAxisRangeEntryBoxes: false };
const AXIS_STYLE = { gridcolor: "#edf0f3", zerolinecolor: "#8c959f", linecolor: "#d5dae0", mirror: true, exponentformat: "none" };
const DRAG_MODES = { rows: "select", envelope: "pan" };

function legendEntry({ label, line }) {
  const entry = Object.assign(document.createElement("span"), { textContent: label });
  entry.style.setProperty("--line", `2px ${{ dash: "dashed", dot: "dotted" }[line.dash] ?? "solid"} ${line.color}`);
  return entry;
}

export class Chart {
  backdrop = [];
  answer = "2";
  onmove = () => {};
  onpick = () => {};
  onbox = () => {};

  constructor(element, draft) {
    Object.assign(this, { element, draft });
    this.sizes = new ResizeObserver(() => this.figure && this.paint());
    this.sizes.observe(element.parentNode);
    element.ondblclick = () => {
      if (draft.tool() !== "envelope") this.reset("frame");
    };
  }

  // The server thins a long record for the window in view, and leaves out a backdrop that is here already.
  asks = () => [["stamp", this.figure?.stamp ?? ""], ["window", this.zoomed ? JSON.stringify(this.ranges.flat()) : ""]];

  async draw(figure) {
    this.element.parentNode.classList.toggle("blank", !figure);
    if (!this.draft.tool() && !figure?.frame && !this.zoomed) this.ranges = null;
    if (figure && !this.figure) this.ranges = figure.frame;
    this.figure = figure;
    this.backdrop = figure?.backdrop ?? (figure?.stamp ? this.backdrop : []);
    if (figure) await this.paint();
  }

  async paint() {
    const { element, figure } = this;
    const isFirstDrawing = !element.data;
    // A trace with `meta` belongs to that answer.
    const traces = [...this.backdrop, ...figure.traces.filter(({ meta }) => !meta || meta === this.answer)];
    const legend = traces.filter(({ label }) => label).map(legendEntry);
    this.draft.form.querySelector(".legend").replaceChildren(...legend);
    const scaledTraces = traces.map((trace) => ({ ...trace, x: this.scaled(trace.x, 0), y: this.scaled(trace.y, 1) }));
    await Plotly.react(element, scaledTraces, this.layout(), CONFIG);
    if (isFirstDrawing) this.listen();
    this.onmove();
  }

  layout() {
    const { element } = this;
    return {
      width: element.parentNode.clientWidth,
      height: element.parentNode.clientHeight,
      margin: MARGIN,
      font: { family: getComputedStyle(element).fontFamily, size: 12, color: "#39424c" },
      xaxis: this.axis(0),
      yaxis: this.axis(1),
      shapes: this.isLimitInView() ? [this.limitLine()] : [],
      showlegend: false,
      hovermode: "closest",
      hoverlabel: { bgcolor: "#fff", bordercolor: "#8c959f", font: { color: "#1c2430" } },
      dragmode: DRAG_MODES[this.draft.tool()] ?? "zoom",
      selectdirection: "d",
      selections: [],
    };
  }

  axis(i) {
    const range = this.ranges ? { range: this.scaled(this.ranges[i], i) } : { autorange: true };
    return { title: { text: this.figure.titles[i], standoff: 8 }, ...range, ...AXIS_STYLE };
  }

  // The label of a line outside the view would be cut in half.
  isLimitInView() {
    const { limit } = this.figure;
    if (!limit) return false;
    const [left, right] = this.ranges?.[0] ?? [-Infinity, Infinity];
    return left <= limit && limit <= right;
  }

  limitLine() {
    const { limit, limitLabel, scale } = this.figure;
    const x = limit * scale[0];
    return {
      type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1,
      line: { color: "#8c959f", width: 1, dash: "dash" },
      label: { text: limitLabel, textposition: "start", textangle: 0, xanchor: limit < 0 ? "left" : "right", yanchor: "bottom" },
    };
  }

  listen() {
    const { element } = this;
    element.on("plotly_relayout", (change) => {
      if (Object.keys(change).some((key) => key.includes(".range"))) this.moved();
    });
    element.on("plotly_relayouting", () => this.onmove(true));
    element.on("plotly_click", ({ points }) => this.onpick(points[0].customdata));
    element.on("plotly_selected", (box) => {
      if (box?.range) this.onbox(this.unscaled([box.range.x, box.range.y]).flat());
    });
  }

  showAnswer(number) {
    if (number === this.answer || number === "1") return;
    this.answer = number;
    if (this.figure) this.paint();
  }

  scaled = (values, i) => values.map((value) => value * this.figure.scale[i]);
  unscaled = (ranges) => ranges.map((range, i) => range.map((value) => value / this.figure.scale[i]));
  shown = () => this.unscaled([this.element.layout.xaxis.range, this.element.layout.yaxis.range]);

  moved() {
    this.ranges = this.shown();
    this.zoomed = true;
    this.onmove();
    this.draft.refresh();
  }

  reset(to) {
    this.ranges = to === "frame" ? this.figure?.frame : null;
    this.zoomed = false;
    this.draft.refresh();
  }

  // Converts between a point of the curve and its pixel within the element.
  scales() {
    const [[x0, x1], [y0, y1]] = this.shown();
    const [width, height] = [this.element.layout.width - MARGIN.l - MARGIN.r, this.element.layout.height - MARGIN.t - MARGIN.b];
    return {
      pixel: ([x, y]) => [MARGIN.l + (width * (x - x0)) / (x1 - x0), MARGIN.t + (height * (y1 - y)) / (y1 - y0)],
      point: ([left, top]) => [x0 + ((left - MARGIN.l) * (x1 - x0)) / width, y1 - ((top - MARGIN.t) * (y1 - y0)) / height],
      holds: ([x, y]) => x >= x0 && x <= x1 && y >= y0 && y <= y1,
    };
  }

  close() {
    this.sizes.disconnect();
    Plotly.purge(this.element);
  }
}
