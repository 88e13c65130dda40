// Tables, θ as one, and paging through long ones.

// A heading is its content, or a whole cell from `sortHeading`. `marked` is the index of a row to pick out.
function listing(id, headings, rows, marked = -1) {
  const head = html("tr", {}, headings.map((heading) => (heading.scope ? heading : html("th", { scope: "col" }, heading))));
  const body = rows.map(([first, ...rest], n) =>
    html("tr", { "aria-current": n === marked ? "true" : null },
      html("th", { scope: "row" }, first), rest.map((cell) => html("td", {}, cell))));
  return scroll(`Table of ${id}`, html("table", { id, class: "listing" }, html("thead", {}, head), html("tbody", {}, body)));
}

// `sort` is the present order: a column's name, after a minus if it descends. `first` is this column's first choice.
function sortHeading(text, first, sort, parameters, key) {
  const column = first.replace("-", "");
  const way = { [column]: "ascending", [`-${column}`]: "descending" }[sort] ?? null;
  const next = { ascending: `-${column}`, descending: column }[way] ?? first;
  const href = address({ ...parameters, sort: next, [key]: 1 });
  return html("th", { scope: "col", "aria-sort": way }, html("a", { id: `${key}-by-${column}`, class: "sort", href }, text));
}

// One page of the items, and links to the others. The link's parameter `key` holds the page;
// without it, the page is that of the item at `wanted`.
function paged(items, size, parameters, key, wanted = 0) {
  const last = Math.max(Math.ceil(items.length / size), 1);
  const page = Math.min(Math.max(parseInt(parameters[key], 10) || Math.floor(wanted / size) + 1, 1), last);
  const start = (page - 1) * size;
  const shown = items.slice(start, start + size);
  // A step that leads nowhere keeps its room, so that the others stay under the pointer.
  const step = (name, to) => (to === page || to < 1 || to > last ? html("span", { class: "spent", "aria-hidden": "true" }, name)
    : html("a", { id: `${key}-${name}`, href: address({ ...parameters, [key]: to }) }, name));
  const place = `${grouped(start + 1)} to ${grouped(start + shown.length)} of ${grouped(items.length)}`;
  const pager = last > 1 && html("nav", { class: "pager", "aria-label": `Pages of ${key}` },
    step("First", 1), step("Previous", page - 1), step("Next", page + 1), step("Last", last),
    html("span", { class: "soft" }, place));
  return { shown, start, pager };
}

function thetaMeaning() {
  const x = (index) => scripted(mi("X"), mi(index));
  return para("θ says how the symmetry's generators fail to commute at the right edge: ",
    math(x("a"), x("b"), mo("="), mi("exp"), bracketed(mn(2), mi("π"), mi("i"), scripted(mi("θ"), mrow(mi("a"), mi("b")))), x("b"), x("a")),
    ", for row a and column b. ", math(scripted(mi("g"), mi("i"), bracketed(mi("k")))), " is moment k of G's factor i.");
}

const PAPER_WIDTH = 110; // characters across, in type that can still be read

// θ lives on a circle, so its colour is a hue. Paper does not scroll, so there the columns of a wide θ go on below.
function thetaTable(id, entries, rowName, columnName, blockSize) {
  const size = entries.length;
  const opens = (n) => (n && n % blockSize === 0 ? "opens" : "");
  const isSmall = size <= 24; // thousands of typeset fractions would take a second to lay out
  const cell = (text, q) => {
    const [n, d] = text.split("/");
    const style = d ? `background: oklch(0.87 0.09 ${Math.round(60 + (360 * n) / d)})` : null;
    return html("td", { class: `${opens(q)} ${d ? "" : "zero"}`, style }, d && isSmall ? math(fraction(mn(n), mn(d))) : text);
  };
  const longest = entries.flat().reduce((most, text) => Math.max(most, text.length), 4);
  const table = (columns, own = null) => html("table", { id: own, class: "theta", style: `--across: ${(columns.length + 1) * longest}` },
    html("thead", {}, html("tr", {}, html("th"), columns.map((q) => html("th", { scope: "col" }, columnName(q))))),
    html("tbody", {}, entries.map((row, p) =>
      html("tr", { class: opens(p) }, html("th", { scope: "row" }, rowName(p)), columns.map((q) => cell(row[q], q))))));
  const fit = Math.ceil(PAPER_WIDTH / longest);
  const step = fit - (fit % blockSize) || fit; // whole blocks, if one fits
  const panels = size > step ? range(Math.ceil(size / step)).map((n) => table(range(size).slice(n * step, (n + 1) * step))) : [];
  return [
    panels.map((panel) => html("div", { class: "panel" }, panel)),
    scroll("θ in turns", table(range(size), id)),
    html("p", { class: "soft more" }, `θ has ${size} rows and columns. Scroll it for the rest.`),
  ];
}
