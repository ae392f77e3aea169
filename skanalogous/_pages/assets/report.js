// The page as a whole: what is selected, how it is coloured, and the controls for those.

// With a finger, a drag scrolls the page until a tool is chosen.
const IS_TOUCHED = matchMedia("(pointer: coarse)").matches;
const TOOLS = { ...(IS_TOUCHED && { scroll: "scroll" }), lasso: "lasso", box: "box", move: "move and zoom" };
const PLAIN = { name: "", about: "", kind: "plain", partitions: [] };
// In pixels, between a row and its tooltip.
const TOOLTIP_GAP = 14;

// Buttons of which one is pressed.
function offer(parent, names, choose) {
  const press = (place) => buttons.forEach((each, at) => each.setAttribute("aria-pressed", at === place));
  const buttons = names.map((name, place) => button("button", () => (press(place), choose(place)), name));
  fill(parent, buttons).parentElement.hidden = names.length < 2;
  press(0);
}

class Report {
  constructor(page) {
    this.page = page;
    this.nRows = page.panels[0].points.length / 2;
    this.order = shuffled(this.nRows);
    for (const partition of Object.values(page.partitions)) {
      partition.sizes = new Int32Array(partition.names.length);
      for (const group of partition.groups) if (group >= 0) partition.sizes[group]++;
    }
    this.panels = page.panels.map((_, place) => new Panel(this, place));
    this.nDots = this.panels.reduce((sum, { order }) => sum + order.length, 0);
    // `selection` has a state for each row. It comes from a `topic`, or was drawn in the panel `origin`.
    this.selection = this.topic = this.origin = null;
  }

  async show(figures) {
    const { page, panels } = this;
    fill(byId("introduction"), page.introduction);
    fill(byId("sample"), page.about_sample).hidden = !page.about_sample;
    for (const place of ["above", "below"]) fill(byId(place), page[place].map(listingOf));
    fill(byId("panels"), panels.map(({ element }) => element)).dataset.count = panels.length;
    fill(byId("marks"), markKeys(page));
    fill(byId("meanings"), page.meanings.map(({ word, text }) => [make("dt", wordOf(word)), make("dd", text)]));
    fill(byId("notes"), page.notes.map((note) => make("p", note)));
    byId("unready").remove();
    for (const panel of panels) await panel.embed(figures[panel.place]);

    const useTool = (place) => panels.forEach((panel) => panel.useTool(Object.keys(TOOLS)[place]));
    offer(byId("tools"), Object.values(TOOLS), useTool);
    offer(byId("colourings"), page.colourings.map(({ name }) => name), (place) => this.colourBy(place));
    useTool(0);
    this.colourBy(0);
    this.listen();
    document.body.classList.add("ready");
  }

  listen() {
    byId("clear").addEventListener("click", () => this.select(null));
    byId("reset").addEventListener("click", () => this.panels.forEach((panel) => panel.resetZoom()));
    addEventListener("keydown", ({ key }) => key === "Escape" && this.select(null));
    addEventListener("scroll", () => this.hover(-1));
    addEventListener("click", ({ target }) => {
      const key = target.closest?.("[data-topic]")?.dataset.topic;
      if (!key) return;
      const isInTable = target.closest(".listing");
      if (this.page.topics[key] === this.topic && !isInTable) return this.select(null);
      this.selectTopic(key);
      if (isInTable) byId("explorer").scrollIntoView();
    });
  }

  colourBy(place) {
    this.colouring = this.page.colourings[place] ?? PLAIN;
    for (const panel of this.panels) panel.recolour();
    fill(byId("legend"), legendOf(this));
    fill(byId("card"), cardOf(this));
    this.markSelected();
  }

  select(selection, topic = null, origin = null) {
    Object.assign(this, { selection, topic, origin });
    this.hover(-1);
    for (const panel of this.panels) panel.draw();
    fill(byId("card"), cardOf(this)).scrollTop = 0;
    document.body.classList.toggle("selecting", Boolean(selection));
    byId("clear").disabled = !selection;
    this.markSelected();
  }

  selectTopic(key, origin = null) {
    const topic = this.page.topics[key];
    this.select(selectionOf(this.page, topic, this.nRows), topic, origin);
  }

  selectRows(selection, origin) {
    this.select(selection.includes(SELECTED) ? selection : null, null, origin);
  }

  // Its group under the present colours, or else under the first that has one. A click beside all rows clears.
  selectGroupOf(row, panel) {
    if (row < 0) return this.select(null);
    const key = [this.colouring, ...this.page.colourings].map((c) => c.partitions[panel.place]).find(Boolean);
    const group = this.page.partitions[key]?.groups[row] ?? -1;
    if (group >= 0) this.selectTopic(groupKey(key, group), panel);
    else this.selectRows(new Uint8Array(this.nRows).fill(SELECTED, row, row + 1), panel);
    this.hover(row, panel);
  }

  markSelected() {
    const { topic, page } = this;
    const shown = new Set(topic ? [...topic.groups, ...topic.partners] : []);
    for (const element of document.querySelectorAll("[data-topic]")) {
      const key = element.dataset.topic;
      element.setAttribute("aria-pressed", page.topics[key] === topic || shown.has(key));
    }
  }

  viewChanged() {
    byId("reset").hidden = !this.panels.some((panel) => panel.isZoomed);
    this.hover(-1);
  }

  // A ring marks the row in every panel. -1 is none.
  hover(row, panel) {
    const tooltip = byId("tooltip");
    for (const each of this.panels) each.ringAround(row);
    tooltip.hidden = row < 0;
    if (row < 0) return;
    fill(tooltip, tooltipOf(this, row, panel));
    const [box, [x, y]] = [panel.frame.getBoundingClientRect(), panel.placeOf(row)];
    const beside = (at, length, room) =>
      Math.max(0, at + TOOLTIP_GAP + length < room ? at + TOOLTIP_GAP : at - TOOLTIP_GAP - length);
    const { clientWidth, clientHeight } = document.documentElement;
    const left = beside(box.left + x, tooltip.offsetWidth, clientWidth);
    tooltip.style.translate = `${left}px ${beside(box.top + y, tooltip.offsetHeight, clientHeight)}px`;
  }
}

const stored = (id) => JSON.parse(byId(id).textContent);
// The figures' callbacks know it by this name.
window.report = new Report(unpacked(stored("page")));
report.show(stored("figures"));
