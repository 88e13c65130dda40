// The form that picks a phase by its label.

const MOST_BOXES = 12; // a longer label takes one field

// As `read_integers` in readers/text/phases.py reads them. An entry that is no integer stays text.
function readEntries(typed) {
  const text = unwrapped(typed);
  const pieces = text ? text.split(/^-|[+,;\s]/.test(text) ? /\s*[,;]\s*|\s+/ : "-") : [];
  return pieces.map((piece) => (/^[-+]?\d{1,4000}$/.test(piece) ? BigInt(piece) : piece));
}

const isText = (entry) => typeof entry === "string";

// For a reader who asked for the group by other factors than the page's.
function factorsWarning(pair, typed) {
  const factors = typedFactors(typed ?? "");
  if (!factors || groupName(factors) !== pair.name || spelled(factors) === pair.name) return null;
  const zeros = labelOrders(factors, pair.rank).map(() => 0);
  return html("div", { id: "label-warning", class: "warning" },
    para(html("strong", {}, `Labels here refer to the factors of ${pair.name}, not ${spelled(factors)}.`),
      ` The same label can mean another phase. For the ID of a label of ${spelled(factors)}, put it in place of the zeros:`),
    para(command(`sptdb phase ${spelled(factors)} --rank ${pair.rank} --label ${zeros.join(",") || 0}`)));
}

// Puts the label in this view's link, and in its links to the same pair, so that paging and Back keep it.
function keepInLink(label) {
  const here = parametersOf(location);
  history.replaceState(history.state, "", address({ ...here, label }));
  view.dataset.shows = location.hash;
  for (const anchor of view.querySelectorAll("a[href^='#']")) {
    const there = parametersOf(anchor);
    if (there.group && there.rank === here.rank) anchor.setAttribute("href", address({ ...there, label }));
  }
}

// On a phase's view, `edited` hears whether the form has left that phase. Elsewhere the link keeps the label.
function labelForm(pair, shown, parameters, edited = null) {
  const { generators } = pair;
  const reduced = (entries) => entries.map((n, p) => mod(n, generators[p].order));
  const kept = !edited && readEntries(parameters.label ?? "");
  const start = kept.length === generators.length && !kept.some(isText) ? reduced(kept) : shown;
  const isLong = generators.length > MOST_BOXES;
  const texts = (label) => (isLong ? [label.join("-")] : label.map(String));
  const fields = texts(start).map((value) => html("input", { value, inputmode: isLong ? null : "numeric", autocomplete: "off" }));
  const remark = html("p", { id: "label-remark", class: "soft", "aria-live": "polite" });

  // The entries as typed, or null. The first field may hold them all. A field that is at fault says why.
  function read() {
    const lists = fields.map(({ value }) => readEntries(value.replace(`${pair.name}.r${pair.rank}.`, "").trim() || (isLong ? "" : "0")));
    const isWhole = isLong || lists[0].length > 1;
    const entries = isWhole ? lists[0] : lists.map((own, p) => (own.length === 1 ? own[0] : fields[p].value));
    const p = entries.findIndex(isText);
    const fault = p >= 0 ? `Give a whole number for entry ${p + 1}, not ${quoted(entries[p])}.`
      : entries.length === generators.length ? "" : `Give ${plural(generators.length, "entry", "entries")}, not ${entries.length}.`;
    fields.forEach((field, n) => field.setCustomValidity(n === (isWhole ? 0 : p) ? fault : ""));
    return fault ? null : entries;
  }
  // A pasted label replaces what the field holds, or the 0 there would join one of its entries.
  const paste = ({ target, clipboardData }) => readEntries(clipboardData.getData("text")).length >= Math.max(generators.length, 2) && target.select();
  function input({ inputType }) {
    const entries = read();
    const label = entries && reduced(entries).join("-");
    const isEdited = label !== shown.join("-");
    edited?.(isEdited);
    remark.replaceChildren(edited && isEdited ? "Show it to copy it." : "");
    if (label && !edited) keepInLink(label);
    if (inputType === "insertFromPaste") change();
  }
  function change() {
    const entries = read();
    if (!entries) return remark.replaceChildren(fields.find((field) => !field.validity.valid).validationMessage);
    const label = reduced(entries);
    texts(label).forEach((text, n) => { fields[n].value = text; });
    const p = entries.findIndex((n, q) => n !== label[q]);
    if (p >= 0) remark.prepend(`Entry ${p + 1}: ${entries[p]} is ${label[p]} mod ${generators[p].order}. `);
  }
  function submit(event) {
    event.preventDefault();
    location.hash = address({ phase: phaseId(pair, reduced(read())), typed: parameters.typed });
  }

  const names = isLong ? [`Label: ${grouped(generators.length)} entries, in ascending order of (i, j, a)`]
    : generators.map(({ i, j, a, order }) => `(${i + 1},${j + 1},${a}) mod ${order}`);
  const { i, j, a, order } = generators.find((one) => one.i !== one.j) ?? generators[0] ?? {};
  if (!edited && parameters.label && generators.length && start === shown) remark.append(`The link's label ${quoted(parameters.label)} does not fit this pair.`);
  return [
    order && html("p", { id: "label-key", class: "soft" }, "Each entry counts the copies of one generator. ",
      `(${i + 1},${j + 1},${a}) mod ${order} ties moment ${a} of G's factor ${i + 1} to the top moment, ${pair.rank}, of factor ${j + 1}, `,
      `and ${order} copies of it are trivial.`),
    html("form", { id: "label", class: isLong ? "row long" : "row", paste, input, change, submit },
      fields.map((field, n) => html("label", {}, names[n], field)), html("button", { id: "show" }, "Show phase")),
    remark,
  ];
}
