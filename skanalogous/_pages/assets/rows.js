// The rows: reading their arrays, naming them, and finding those of a topic or within a shape.

// As STEPS in writing.py.
const STEPS = 2 ** 16 - 2;
const ARRAYS = { shares: Uint16Array, int8: Int8Array, int16: Int16Array, int32: Int32Array };
// What a selection holds for a row. The others have 0.
const SELECTED = 1;
const PARTNER = 2;

// The value, with each packed array in it made a typed one.
function unpacked(value) {
  if (value === null || typeof value !== "object") return value;
  if (!value.packed) {
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
      value[key] = unpacked(value[key]);
    }
    return value;
  }
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const array = new ARRAYS[value.packed](bytes.buffer);
  if (value.packed !== "shares") return array;
  return new Float32Array(array).map((step) => (step > STEPS ? NaN : step / STEPS));
}

const groupKey = (partition, group) => `${partition}/${group}`;

function groupOf(page, key) {
  const at = key.lastIndexOf("/");
  return [page.partitions[key.slice(0, at)], Number(key.slice(at + 1))];
}

// The set that a row is in, and its place there.
function locate(page, row) {
  for (const set of page.sets) {
    if (row < set.positions.length) return [set, row];
    row -= set.positions.length;
  }
}

function rowName(page, row) {
  const [set, at] = locate(page, row);
  return set.labels ? set.labels[at] : `row ${set.positions[at]}`;
}

function rowsWith(selection, state) {
  const rows = [];
  for (let row = 0; row < selection.length; row++) if (selection[row] === state) rows.push(row);
  return rows;
}

function selectionOf(page, topic, nRows) {
  const selection = new Uint8Array(nRows);
  for (const [keys, state] of [[topic.partners, PARTNER], [topic.groups, SELECTED]]) {
    const wanted = new Map();
    for (const [partition, group] of keys.map((key) => groupOf(page, key))) {
      wanted.set(partition, (wanted.get(partition) ?? new Set()).add(group));
    }
    for (const [{ groups }, numbers] of wanted) {
      for (let row = 0; row < nRows; row++) if (numbers.has(groups[row])) selection[row] = state;
    }
  }
  for (const row of topic.rows) selection[row] = SELECTED;
  return selection;
}

// The rows within a polygon, by the number of its edges that a ray from each crosses.
function selectionWithin(points, xs, ys) {
  const selection = new Uint8Array(points.length / 2);
  const [left, right, low, high] = [xs, ys].flatMap((each) => [Math.min(...each), Math.max(...each)]);
  for (let row = 0; row < selection.length; row++) {
    const x = points[2 * row];
    const y = points[2 * row + 1];
    if (!(x >= left && x <= right && y >= low && y <= high)) continue;
    for (let a = 0, b = xs.length - 1; a < xs.length; b = a++) {
      if (ys[a] > y === ys[b] > y) continue;
      if (x < xs[a] + ((xs[b] - xs[a]) * (y - ys[a])) / (ys[b] - ys[a])) selection[row] ^= SELECTED;
    }
  }
  return selection;
}

// A fixed random order, so that no group hides another by being drawn last.
function shuffled(n) {
  const order = new Int32Array(n);
  for (let at = 0, state = 1; at < n; at++) {
    state = (state * 48271) % 2147483647;
    const other = state % (at + 1);
    order[at] = order[other];
    order[other] = at;
  }
  return order;
}

// A spreadsheet would run text that starts like a formula, unless a quote mark leads it.
function csvCell(value) {
  const text = /^[=+\-@]/.test(value) && Number.isNaN(Number(value)) ? `'${value}` : `${value}`;
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvOf(page, rows) {
  const ofSet = (read) => (row) => read(...locate(page, row)) ?? "";
  const columns = [
    page.sets.length > 1 && ["set", ofSet((set) => set.name)],
    ["position", ofSet((set, at) => set.positions[at])],
    page.sets.some((set) => set.labels) && ["index", ofSet((set, at) => set.labels?.[at])],
    ...Object.values(page.partitions).map((p) => [p.noun, (row) => p.names[p.groups[row]] ?? ""]),
    ...page.panels.map(
      ({ name, row_scores }) => row_scores && [`row score in ${name}`, (row) => row_scores[row].toFixed(3)],
    ),
    ...page.sets.flatMap((own) =>
      own.columns.map((name, column) => [name, ofSet((set, at) => (set === own ? own.values[column][at] : ""))]),
    ),
  ].filter(Boolean);
  const lines = [columns.map(([name]) => name), ...rows.map((row) => columns.map(([, read]) => read(row)))];
  return lines.map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("");
}
