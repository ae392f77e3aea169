// Colours. A colouring gives each row a code, which is a place in its palette.

// Tableau's ten without their grey. Each later one is far from all before it, to the eye.
const GROUP_COLOURS = `
  #1f77b4 #ff7f0e #2ca02c #d62728 #9467bd #8c564b #e377c2 #bcbd22 #17becf #3c0096 #004b00 #69004b
  #00f096 #0f3c5a #b40f78 #3c785a #5a2d00 #a5873c #6996ff #f0b4ff #4b4bd2 #ffb496 #782d96 #960000
  #ff5a78 #b47887 #69c387 #c378ff #87e1d2 #5a4b78 #695a00 #ffb41e #87c3ff #007800 #003c96 #69c30f
`.trim().split(/\s+/);
// Of a row in no group, and of one that is not selected.
const NO_COLOUR = "#a9afb8";
const FADED = "#e1e4e9";
// From 0 to 1. Rows to distrust are dark and warm, so that they stand out with any eyesight.
const SCORE_STOPS = ["#7a0523", "#d7301f", "#f68d3c", "#e3c78a", "#8fb8d8"];
// As in the still figure.
const PHASE_STOPS = ["#2b4bd0", "#23b0e0", "#12925a", "#ddb400", "#e2531b", "#d756c3", "#2b4bd0"];
const N_SHADES = 64;

const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

function shades(stops) {
  return Array.from({ length: N_SHADES }, (_, shade) => {
    const place = (shade / (N_SHADES - 1)) * (stops.length - 1);
    const first = Math.min(Math.floor(place), stops.length - 2);
    const [from, to] = [stops[first], stops[first + 1]].map(channels);
    const mixed = from.map((value, at) => Math.round(value + (place - first) * (to[at] - value)));
    return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
  });
}

// The first two codes are the same in every palette.
const [FADED_CODE, NONE_CODE, FIRST_CODE] = [0, 1, 2];
const PALETTES = {
  groups: [FADED, NO_COLOUR, ...GROUP_COLOURS],
  score: [FADED, NO_COLOUR, ...shades(SCORE_STOPS)],
  phase: [FADED, NO_COLOUR, ...shades(PHASE_STOPS)],
};

function groupCode(partition, group) {
  const place = group < 0 ? -1 : (partition.colours?.[group] ?? group);
  return place < 0 ? NONE_CODE : FIRST_CODE + (place % GROUP_COLOURS.length);
}

const groupColour = (partition, group) => PALETTES.groups[groupCode(partition, group)];

function swatch(partition, group) {
  const element = make("span.swatch");
  element.style.background = groupColour(partition, group);
  return element;
}

// Each row's code, in the panel at that place.
function codesOf(page, colouring, place) {
  const partition = page.partitions[colouring.partitions[place]];
  const shares = colouring.kind === "phase" ? page.phases : page.panels[place].row_scores;
  const codes = new Uint8Array(page.panels[place].points.length / 2);
  if (colouring.kind === "plain") return codes.fill(FIRST_CODE);
  for (let row = 0; row < codes.length; row++) {
    if (partition) codes[row] = groupCode(partition, partition.groups[row]);
    else if (Number.isNaN(shares[row])) codes[row] = NONE_CODE;
    else codes[row] = FIRST_CODE + Math.round(shares[row] * (N_SHADES - 1));
  }
  return codes;
}

const paletteOf = (colouring) => PALETTES[colouring.kind] ?? PALETTES.groups;
