// Tables, and paging through long ones.

function listing(id, headings, rows) {
  const head = html("tr", {}, headings.map((heading) => html("th", { scope: "col" }, heading)));
  const body = rows.map(([first, ...rest]) =>
    html("tr", {}, html("th", { scope: "row" }, first), rest.map((cell) => html("td", {}, cell))));
  return scroll(html("table", { id, class: "listing" }, html("thead", {}, head), html("tbody", {}, body)));
}

// One page of the items, and links to the others. The link's parameter `key` holds the page.
function paged(items, size, parameters, key) {
  const last = Math.max(Math.ceil(items.length / size), 1);
  const page = Math.min(Math.max(parseInt(parameters[key], 10) || 1, 1), last);
  const start = (page - 1) * size;
  const shown = items.slice(start, start + size);
  const step = (name, to) =>
    to !== page && to >= 1 && to <= last
    && html("a", { id: `${key}-${name}`, href: address({ ...parameters, [key]: to }) }, name);
  const place = `${grouped(start + 1)} to ${grouped(start + shown.length)} of ${grouped(items.length)}`;
  const pager = last > 1 && html("nav", { class: "pager", "aria-label": `Pages of ${key}` },
    html("span", { class: "soft" }, place),
    step("First", 1), step("Previous", page - 1), step("Next", page + 1), step("Last", last));
  return { shown, start, pager };
}
