// The names of the groups, written where their rows are. Colours alone cannot tell thirty apart.

// The groups that are named in a picture, and the cells across it in which their rows are counted.
const [MOST_NAMED, NAME_CELLS] = [40, 20];

// For the largest groups, the middle and the spread of their rows around the cell in which they
// most outnumber the others, and one of those rows.
function anchorsOf({ groups, sizes }, points, order) {
  if (sizes.length < 2) return [];
  const largest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, MOST_NAMED);
  const across = NAME_CELLS + 1;
  const cells = () => Array.from({ length: across ** 2 }, () => ({ n: 0, x: 0, y: 0, yy: 0, row: -1 }));
  const [tallies, totals] = [new Map(largest.map((group) => [group, cells()])), new Int32Array(across ** 2)];
  for (const row of order) {
    const [x, y] = [points[2 * row], points[2 * row + 1]];
    const at = Math.floor(x * NAME_CELLS) * across + Math.floor(y * NAME_CELLS);
    const cell = tallies.get(groups[row])?.[at];
    totals[at]++;
    if (!cell) continue;
    cell.n++;
    cell.x += x;
    cell.y += y;
    cell.yy += y * y;
    cell.row = row;
  }
  return [...tallies].flatMap(([group, own]) => {
    const leads = own.map(({ n }, at) => 2 * n - totals[at]);
    const lead = Math.max(...leads);
    const best = leads.indexOf(lead);
    // A group that leads nowhere, or only by chance, has no place of its own.
    if (lead ** 2 <= totals[best] && lead < sizes[group]) return [];
    const steps = [-across, 0, across].flatMap((step) => [step - 1, step, step + 1]);
    const around = steps.map((step) => own[best + step]).filter(Boolean);
    const sum = (key) => around.reduce((total, cell) => total + cell[key], 0);
    const [x, y, yy] = ["x", "y", "yy"].map((key) => sum(key) / sum("n"));
    return lead > 0 ? [{ group, row: own[best].row, x, y, spread: Math.sqrt(Math.max(0, yy - y * y)) }] : [];
  });
}

// Those of larger groups come first, and one that would cover another is left out.
function writeNames(panel, anchors) {
  const names = anchors.map(({ group }) => make("span", panel.partition.names[group]));
  anchors.forEach(({ group }, at) => (names[at].style.borderColor = groupColour(panel.partition, group)));
  fill(panel.names, names);
  const sizes = names.map((name) => [name.offsetWidth, name.offsetHeight]);
  const within = (start, length) => Math.min(Math.max(start, 0), panel.width - length);
  const taken = [];
  anchors.forEach((anchor, at) => {
    const [[x, y], [width, height]] = [panel.pixelsOf(anchor.x, anchor.y), sizes[at]];
    // It stands above a group that it would hide.
    const reach = (2 * anchor.spread * panel.width) / panel.view.span;
    const rise = reach < height ? reach + height : height / 2;
    const [left, top] = [within(x - width / 2, width), within(y - rise, height)];
    const covers = ([l, t, w]) => left < l + w && l < left + width && Math.abs(top - t) < height;
    if (Math.min(x, y) < 0 || Math.max(x, y) > panel.width || taken.some(covers)) return names[at].remove();
    taken.push([left, top, width]);
    names[at].style.translate = `${left}px ${top}px`;
  });
}
