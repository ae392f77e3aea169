// Elements and tables. Strings become text nodes, so nothing that a user wrote is read as HTML.

const byId = (id) => document.getElementById(id);

// Children that are null, false or "" are left out.
function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return parent;
}

// `kind` is a tag and its classes, as in "span.word".
function make(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  return fill(element, children);
}

function button(kind, onClick, ...children) {
  const element = make(kind, children);
  element.addEventListener("click", onClick);
  return element;
}

const number = (n) => n.toLocaleString("en");
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

function percent(share) {
  if (share > 0 && share < 0.01) return "under 1%";
  return share > 0.99 && share < 1 ? "over 99%" : `${Math.round(100 * share)}%`;
}

function bar(share, kind = "span.bar") {
  const filled = make("span");
  filled.style.width = `${100 * share}%`;
  return make(kind, filled);
}

function wordOf(word, text = word) {
  const element = make("span.word", text);
  element.dataset.word = word;
  return element;
}

// A button that selects a topic. `Report` hears the clicks of all of them.
function topicButton(key, kind, ...children) {
  const element = make(`button.${kind}`, children);
  element.dataset.topic = key;
  return element;
}

function chipOf({ text, word, topic, bar: share }) {
  if (share !== null) return make("span.measure", make("b", text), bar(share));
  const content = word ? wordOf(word, text) : make("span", text);
  return topic ? topicButton(topic, word ? "bare" : "link", content) : content;
}

// The rows that a table shows at first, and adds on each request.
const ROWS_AT_ONCE = 40;

function listingOf({ title, header, rows, note }) {
  const body = make("tbody");
  const more = button("button.more", () => extend());
  function extend() {
    for (const cells of rows.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE)) {
      const row = make("tr", cells.map((chips) => make("td", make("div", chips.map(chipOf)))));
      header.forEach((heading, place) => (row.cells[place].dataset.heading = heading));
      body.append(row);
    }
    more.textContent = `Show more (${number(rows.length - body.rows.length)} left)`;
    more.hidden = body.rows.length === rows.length;
  }
  extend();
  const head = make("thead", make("tr", header.map((heading) => make("th", heading))));
  const table = make("div.scrolls", make("table", head, body));
  return make("section.listing", title && make("h2", title), table, more, note && make("p.quiet", note));
}
