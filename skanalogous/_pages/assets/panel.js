// One picture. Bokeh draws it and runs its tools; the names and the tooltip are elements above it.

// Up to so many dots on the page, Bokeh draws each as a shape. Beyond, a panel's are one image.
const MOST_SHAPES = 8000;
// In pixels: the least and the largest dot, and how near the pointer a row must be.
const [SMALLEST_DOT, LARGEST_DOT, REACH] = [1.5, 7, 14];
// The share of a panel's width that its dots would take, if they were packed in a square.
const DOTS_SHARE = 0.42;
// Selected dots are wider than the others, and up to so few of them much wider, so as to be found.
const [ENLARGED, FEW_DOTS, MUCH_ENLARGED] = [1.4, 40, 2.5];
const MARKS = ["tear", "pinch", "fold", "invented", "cycle"];

class Panel {
  constructor(report, place) {
    Object.assign(this, { report, place, ...report.page.panels[place] });
    this.order = report.order.filter((row) => !Number.isNaN(this.points[2 * row]));
    this.canvas = make("div.canvas");
    this.canvas.id = `canvas-${place}`;
    this.names = make("div.names");
    this.ring = make("div.ring");
    this.ring.hidden = true;
    this.frame = make("div.frame", this.canvas, this.names, this.ring);
    this.element = make(
      "figure.panel",
      make("figcaption", make("h3", this.name), make("span", this.headline)),
      this.frame,
      make(
        "div.beneath",
        this.notes.map((note) => make("p.quiet", note)),
        make("ul.remarks", this.remarks.map((chip) => make("li", chipOf(chip)))),
      ),
    );
    this.frame.addEventListener("pointermove", (event) => {
      if (event.pointerType === "touch") return;
      report.hover(event.buttons ? -1 : this.rowUnder(event), this);
    });
    this.frame.addEventListener("pointerleave", (event) => event.pointerType === "touch" || report.hover(-1));
  }

  async embed(figure) {
    await Bokeh.embed.embed_item(figure, this.canvas.id);
    this.models = Bokeh.documents.at(-1);
    this.plot = this.model("plot");
    this.home = this.view;
    new ResizeObserver(() => this.width === this.frame.clientWidth || this.moved()).observe(this.frame);
  }

  model(name) {
    return this.models.get_model_by_name(name);
  }

  get view() {
    const { x_range: x, y_range: y } = this.plot;
    return { left: x.start, low: y.start, span: x.end - x.start };
  }

  get isZoomed() {
    return Object.entries(this.view).some(([key, value]) => value !== this.home[key]);
  }

  resetZoom() {
    const { left, low, span } = this.home;
    this.plot.x_range.setv({ start: left, end: left + span });
    this.plot.y_range.setv({ start: low, end: low + span });
  }

  useTool(name) {
    for (const tool of ["lasso", "box", "move"]) this.model(tool).active = tool === name;
    this.model("zoom").active = name === "move";
    this.frame.dataset.tool = name;
  }

  // In pixels from the frame's top left corner.
  pixelsOf(x, y) {
    const { left, low, span } = this.view;
    return [((x - left) / span) * this.width, (1 - (y - low) / span) * this.width];
  }

  placeOf(row) {
    return this.pixelsOf(this.points[2 * row], this.points[2 * row + 1]);
  }

  // The nearest row within reach, or -1.
  rowAt(x, y) {
    let [nearest, least] = [-1, ((REACH * this.view.span) / this.width) ** 2];
    for (let row = 0; row < this.points.length / 2; row++) {
      const square = (this.points[2 * row] - x) ** 2 + (this.points[2 * row + 1] - y) ** 2;
      if (square < least) [nearest, least] = [row, square];
    }
    return nearest;
  }

  rowUnder({ clientX, clientY }) {
    if (!this.plot) return -1;
    const [box, { left, low, span }] = [this.canvas.getBoundingClientRect(), this.view];
    const [x, y] = [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
    return this.rowAt(left + span * x, low + span * y);
  }

  // Bokeh calls the next three.

  enclosed({ geometry: shape, final }) {
    if (!final) return;
    const { x0, x1, y0, y1 } = shape;
    const [xs, ys] = shape.type === "rect" ? [[x0, x1, x1, x0], [y0, y0, y1, y1]] : [shape.x, shape.y];
    this.report.selectRows(selectionWithin(this.points, xs, ys), this);
  }

  tapped({ x, y }) {
    this.report.selectGroupOf(this.rowAt(x, y), this);
  }

  moved() {
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      if (!this.layers) return;
      this.drawRows();
      this.report.viewChanged();
    });
  }

  recolour() {
    const { page, colouring } = this.report;
    this.codes = codesOf(page, colouring, this.place);
    this.partition = page.partitions[colouring.partitions[this.place]];
    this.anchors = this.partition ? anchorsOf(this.partition, this.points, this.order) : [];
    this.draw();
  }

  draw() {
    const { selection, topic, colouring } = this.report;
    // From the back to the front. Low scores go on top, where the many good ones cannot hide them.
    const layers = Array.from({ length: colouring.kind === "score" ? FIRST_CODE + N_SHADES : 3 }, () => []);
    for (const row of this.order) {
      const code = selection && !selection[row] ? FADED_CODE : this.codes[row];
      const inFront = colouring.kind === "score" ? layers.length + FIRST_CODE - 1 - code : FIRST_CODE;
      layers[code < FIRST_CODE ? code : inFront].push(row);
    }
    this.layers = layers.map((rows, place) => ({ rows, codes: place === FADED_CODE ? null : this.codes }));
    this.nLit = this.order.length - layers[FADED_CODE].length;
    this.drawRows();
    this.drawOutliers();
    this.drawMarks(selection ? (topic?.marks ?? {}) : this.marks);
  }

  coordinates(rows) {
    return [0, 1].map((axis) => Array.from(rows, (row) => this.points[2 * row + axis]));
  }

  drawRows() {
    this.width = this.frame.clientWidth;
    const view = this.view;
    const room = (DOTS_SHARE * this.width * this.home.span) / view.span;
    const sizeFor = (n) => Math.min(LARGEST_DOT, Math.max(SMALLEST_DOT, room / Math.sqrt(n)));
    const size = sizeFor(this.order.length);
    const lit = Math.min(sizeFor(this.nLit), size * (this.nLit > FEW_DOTS ? ENLARGED : MUCH_ENLARGED));
    const layers = this.layers.map((layer) => ({ ...layer, size: layer.codes ? lit : size }));
    const palette = paletteOf(this.report.colouring);
    if (this.report.nDots <= MOST_SHAPES) {
      const [x, y] = this.coordinates(layers.flatMap(({ rows }) => rows));
      const colour = layers.flatMap(({ rows, codes }) => rows.map((row) => palette[codes?.[row] ?? FADED_CODE]));
      this.model("dots").data = { x, y, colour, size: layers.flatMap(({ rows, size }) => rows.map(() => size)) };
    } else {
      const [source, width] = [this.model("image"), Math.max(1, Math.round(this.width * devicePixelRatio))];
      const image = new source.data.image[0].constructor(width * width, [width, width]);
      paint(image, width, view, this.points, layers, palette, devicePixelRatio);
      source.data = { image: [image], x: [view.left], y: [view.low], dw: [view.span], dh: [view.span] };
    }
    writeNames(this, this.anchors.filter(({ row }) => this.report.selection?.[row] ?? true));
  }

  // Each is a triangle that points outwards.
  drawOutliers() {
    const { selection, colouring } = this.report;
    const [x, y] = this.coordinates(this.outliers);
    const code = (row) => (selection && !selection[row] ? FADED_CODE : this.codes[row]);
    const colour = Array.from(this.outliers, (row) => paletteOf(colouring)[code(row)]);
    const angle = x.map((_, at) => Math.atan2(0.5 - x[at], y[at] - 0.5));
    this.model("outliers").data = { x, y, colour, angle };
  }

  drawMarks(marks) {
    for (const mark of MARKS) {
      const ends = [0, 1].map((end) => (marks[mark] ?? []).filter((_, at) => at % 2 === end));
      const [[x0, y0], [x1, y1]] = ends.map((rows) => this.coordinates(rows));
      const source = this.model(mark);
      if (x0.length || source.data.x0.length) source.data = { x0, y0, x1, y1 };
    }
  }

  ringAround(row) {
    const [x, y] = row < 0 || !this.plot ? [NaN, NaN] : this.placeOf(row);
    this.ring.hidden = Number.isNaN(x);
    this.ring.style.translate = `${x}px ${y}px`;
  }
}
