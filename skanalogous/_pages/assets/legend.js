// What the colours and the marks mean. A group's entry selects it.

// A legend lists so many groups of a partition. The tables and the pictures have the others.
const MOST_ENTRIES = 120;
const SCALES = {
  score: { stops: SCORE_STOPS, ends: ["0: distrust", "1: trust"] },
  phase: { stops: PHASE_STOPS, ends: ["0°", "360°"] },
};
const MARK_MEANINGS = {
  tear: "○╌○ a tear: neighbours in X, pulled apart",
  pinch: "◇ a pinch: distant rows of a loop, brought together",
  fold: "☆ a fold: distant rows, laid on each other",
  invented: "── a loop that X lacks",
};

function entriesOf(page, key, isTitled) {
  const partition = page.partitions[key];
  const entries = partition.names
    .slice(0, MOST_ENTRIES)
    .map((name, group) => topicButton(groupKey(key, group), "entry", swatch(partition, group), make("span", name)));
  entries.forEach((entry) => (entry.title = entry.textContent));
  const nLeft = partition.names.length - entries.length;
  return make(
    "div.entries",
    isTitled && make("b", partition.title),
    entries,
    nLeft > 0 && make("span.quiet", `and ${number(nLeft)} more`),
  );
}

function scaleOf({ stops, ends }) {
  const strip = make("span.strip");
  strip.style.background = `linear-gradient(to right, ${stops.join(", ")})`;
  return make("div.scale", make("span", ends[0]), strip, make("span", ends[1]));
}

function legendOf({ page, colouring, panels }) {
  const keys = [...new Set(colouring.partitions)];
  const hasGrey = panels.some(({ order, codes }) => order.some((row) => codes[row] === NONE_CODE));
  const grey = colouring.kind === "phase" ? " Grey rows are on no loop." : " Grey rows are in no group.";
  const repeats = keys.some((key) => page.partitions[key].names.length > GROUP_COLOURS.length);
  const onTop = colouring.kind === "score" && " Low scores are drawn on top.";
  return [
    make("p.quiet", colouring.about, hasGrey && grey, repeats && " Colours repeat.", onTop),
    keys.map((key) => entriesOf(page, key, keys.length > 1)),
    colouring.kind in SCALES && scaleOf(SCALES[colouring.kind]),
  ];
}

function markKeys(page) {
  const used = Object.keys(MARK_MEANINGS).filter((mark) => page.panels.some(({ marks }) => mark in marks));
  return used.map((mark) => make("span", MARK_MEANINGS[mark]));
}
