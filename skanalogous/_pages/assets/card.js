// What the page says of the selected rows, and of the row under the pointer.

// The groups of one partition, the rows, and the values of a row that are listed.
const [MOST_SHARES, MOST_ROWS_LISTED, MOST_VALUES] = [4, 8, 12];
// Rows are nearly a group if each has this share of the other.
const NEARLY_ALL = 0.9;

const part = (title, ...children) => make("section", make("h4", title), children);

function hints(page) {
  return [
    make("h3", "Nothing is selected"),
    make(
      "ul.hints",
      make("li", make("b", "Click"), " a group, in a picture, the legend or a table, to read what became of it."),
      page.panels.some(({ remarks }) => remarks.some(({ topic }) => topic)) &&
        make("li", make("b", "Click"), " a remark beneath a picture, to see its rows."),
      make("li", make("b", "Drag"), " around some rows, to ", page.panels.length > 1 && page.sets.length === 1
        ? "find them in every picture." : "see which they are."),
      make("li", make("b", "Point"), " at a row, to see its name."),
    ),
  ];
}

function columnsPart({ columns, no_columns }) {
  const lines = columns.map(({ name, effect }) => [
    make("span.name", name),
    bar(Math.abs(effect), `span.bar.${effect < 0 ? "lower" : "higher"}`),
    make("span.figure", `${effect < 0 ? "lower" : "higher"} ${Math.abs(effect).toFixed(2)}`),
  ]);
  const about = no_columns || "Against all other rows. At 1, the column alone tells them apart.";
  if (!lines.length && !no_columns) return null;
  return part("Columns that set it apart", make("div.lines.columns", lines), make("p.quiet", about));
}

// How many of the rows each group has, and the groups that have any, by that.
function countsIn(partition, rows) {
  const counts = new Int32Array(partition.names.length);
  for (const row of rows) if (partition.groups[row] >= 0) counts[partition.groups[row]]++;
  return [counts, [...counts.keys()].filter((group) => counts[group]).sort((a, b) => counts[b] - counts[a])];
}

// The groups that the rows are in, unless they are just the selected one.
function sharesPart({ topic, colouring }, key, partition, rows) {
  const [counts, found] = countsIn(partition, rows);
  const isKnown = found.length === 1 && topic?.groups.includes(groupKey(key, found[0]));
  if (!found.length || isKnown || partition.names.length === 1) return null;
  const isColoured = colouring.partitions.includes(key);
  const lines = found.slice(0, MOST_SHARES).map((group) => [
    topicButton(groupKey(key, group), "link.name", isColoured && swatch(partition, group), partition.names[group]),
    bar(counts[group] / rows.length),
    make("span.figure", number(counts[group])),
  ]);
  const nLeft = found.length - lines.length;
  return part(partition.title, make("div.lines", lines), nLeft > 0 && make("p.quiet", `and ${number(nLeft)} more`));
}

// The key of the first group that has nearly the same rows, as when one draws around an island.
function groupLike(partitions, rows) {
  for (const [key, partition] of partitions) {
    const [counts, [group]] = countsIn(partition, rows);
    if (counts[group] >= NEARLY_ALL * Math.max(rows.length, partition.sizes[group])) return groupKey(key, group);
  }
}

function scoresPart(page, rows) {
  const lines = page.panels.filter(({ row_scores }) => row_scores).map(({ name, row_scores }) => {
    const mean = rows.reduce((sum, row) => sum + row_scores[row], 0) / rows.length;
    return [make("span.name", name), bar(mean), make("span.figure", mean.toFixed(2))];
  });
  return lines.length > 0 && part("Mean row score", make("div.lines.scores", lines));
}

function save(page, rows) {
  const link = make("a");
  // The first character tells a spreadsheet that this is UTF-8.
  link.href = URL.createObjectURL(new Blob(["\ufeff", csvOf(page, rows)], { type: "text/csv" }));
  link.download = "selected_rows.csv";
  link.click();
  URL.revokeObjectURL(link.href);
}

function rowsPart(page, rows) {
  const nLeft = rows.length - MOST_ROWS_LISTED;
  const names = rows.slice(0, MOST_ROWS_LISTED).map((row) => rowName(page, row));
  return part(
    "Rows",
    make("p.rows", names.join(", "), nLeft > 0 && ` and ${number(nLeft)} more`),
    button("button.save", () => save(page, rows), "Save as CSV"),
  );
}

// The partitions that tell of rows in that panel: those of the other panels' own clusters do not.
function partitionsFor(page, panel) {
  const shared = ({ partitions }) => page.sets.length > 1 || new Set(partitions).size === 1;
  const keys = page.colourings.flatMap((c) => (shared(c) ? c.partitions : c.partitions[panel?.place] ?? []));
  return [...new Set(keys)].map((key) => [key, page.partitions[key]]);
}

function cardOf(report) {
  const { page, selection, topic, origin, nRows } = report;
  if (!selection) return hints(page);
  const [rows, nPartners] = [rowsWith(selection, SELECTED), rowsWith(selection, PARTNER).length];
  const whole = page.sets.length > 1 && rows.length ? locate(page, rows[0])[0].positions.length : nRows;
  const ofSample = page.about_sample && " of the sample";
  const size = `${counted(rows.length, "row")}${ofSample} (${percent(rows.length / whole)})`;
  const partitions = partitionsFor(page, origin);
  const like = !topic && groupLike(partitions, rows);
  const told = topic ?? page.topics[like];
  return [
    make("div.heading",
      make("div", make("h3", topic?.title ?? `Selected in ${origin.name}`),
        make("p.quiet.size", size, nPartners > 0 && `, shown with ${counted(nPartners, "row")} of its partners`)),
      button("button.fold", () => byId("card").classList.toggle("open")),
      button("button.close", () => report.select(null), "Clear"),
    ),
    like && make("p.like", "They are nearly the same as: ", topicButton(like, "link", told.title)),
    make("ul.sentences", told?.sentences.map(({ word, text }) => make("li", word && [wordOf(word), " "], text))),
    told && columnsPart(told),
    partitions.map(([key, partition]) => sharesPart(report, key, partition, rows)),
    rows.length > 0 && [scoresPart(page, rows), rowsPart(page, rows)],
  ];
}

function tooltipOf({ page, topic }, row, panel) {
  const [set, at] = locate(page, row);
  // Those that set the selected group apart come first.
  const telling = (topic?.columns ?? []).map(({ name }) => set.columns.indexOf(name));
  const columns = [...new Set([...telling, ...set.columns.keys()])].filter((column) => column >= 0);
  const groups = partitionsFor(page, panel).filter(([, { groups }]) => groups[row] >= 0);
  const lines = [
    ...(set.labels ? [["position", `${set.positions[at]}`]] : []),
    ...groups.map(([, { noun, names, groups }]) => [noun, names[groups[row]]]),
    ...(panel.row_scores ? [["row score", panel.row_scores[row].toFixed(2)]] : []),
    ...columns.slice(0, MOST_VALUES).map((column) => [set.columns[column], set.values[column][at]]),
    ...(columns.length > MOST_VALUES ? [[`${columns.length - MOST_VALUES} more`, "in the CSV"]] : []),
  ];
  return [make("b", rowName(page, row)), make("dl", lines.map(([name, text]) => [make("dt", name), make("dd", text)]))];
}
