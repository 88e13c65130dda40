// Elements are built, never parsed from strings, so what a reader types stays text.

// What __init__.py fills in from limits.py and citation.py.
const { limits, spellings, ...citing } = JSON.parse(document.getElementById("release").textContent);

const builder = (namespace) => (tag, attributes = {}, ...children) => {
  const node = document.createElementNS(namespace, tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== null) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
};
const html = builder("http://www.w3.org/1999/xhtml");
const mml = builder("http://www.w3.org/1998/Math/MathML");
const svg = builder("http://www.w3.org/2000/svg");

const range = (count) => [...Array(count).keys()];
const grouped = (digits) => BigInt(digits).toLocaleString("en-US");
const plural = (count, one, many = `${one}s`) => `${grouped(count)} ${BigInt(count) === 1n ? one : many}`;
// A link leaves out each parameter that is undefined.
const address = (parameters) => `#${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== undefined))}`;
// A mail's full stop or closing bracket is no part of the link. Only a search has punctuation, and only a typed group opens a bracket.
const parametersOf = ({ hash }) => Object.fromEntries(new URLSearchParams(
  /^#search=|[([{]|%28/.test(hash) ? hash.slice(1) : hash.slice(1).replace(/([.,;:!?)\]}>"'’”]|%(22|29|3E|5D|E2%80%9[9D]))+$/i, "")));
const link = (parameters, ...children) => html("a", { href: address(parameters) }, children);
const phaseLink = (id, typed) => link({ phase: id, typed }, html("code", {}, id));
const para = (...children) => html("p", {}, children);
const note = (...children) => html("p", { class: "soft" }, children);
const alarm = (...children) => html("p", { role: "alert" }, children);
const title = (...children) => html("h1", { tabindex: -1 }, children);
const section = (heading, ...children) => html("section", {}, html("h2", {}, heading), children);
const facts = (pairs) =>
  html("dl", {}, pairs.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));

const math = (...children) => mml("math", {}, children);
const mi = (text) => mml("mi", {}, text);
const mn = (number) => mml("mn", {}, String(number).replace("-", "−"));
const mo = (text) => mml("mo", { stretchy: "false" }, text);
const mrow = (...children) => mml("mrow", {}, children);
const bracketed = (...children) => mrow(mo("("), children, mo(")"));
const fraction = (...both) => mml("mfrac", { displaystyle: "true" }, both);
const joined = (items, sign) => items.flatMap((item, n) => (n ? [mo(sign), item] : [item]));
const raised = (base, above) => mml("msup", {}, base, above);
const scripted = (base, below, above) =>
  above ? mml("msubsup", {}, base, below, above) : mml("msub", {}, base, below);

// A group from its name, such as Z2xZ2xZ4 or Z2^2xZ4.
const mathGroup = (name) =>
  mrow(joined(runs(name).map(([n, count]) => scripted(mi("ℤ"), mn(n), count > 1 && mn(count))), "×"));
const groupCell = (name) => math(name === "Z1" ? mn(1) : mathGroup(name));
const mathC = (rank, group = mi("G")) => mrow(raised(mi("C"), bracketed(rank)), bracketed(group));
const mathMoment = (factor, k) => math(scripted(mi("g"), mn(factor + 1), bracketed(mn(k))));

// A box for wide content. It is a tab stop while it overflows, by more than the pixel that rounding can give.
function scroll(name, ...children) {
  const box = html("div", { class: "scroll", role: "group", "aria-label": name }, children);
  new ResizeObserver(() => {
    if (box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  }).observe(box);
  return box;
}

// A browser would copy 2³⁴ as 234, and give each part of a fraction a line of its own.
function selectedText(node, selected) {
  if (!selected.intersectsNode(node)) return "";
  if (node instanceof Text) return node.data.slice(node === selected.startContainer ? selected.startOffset : 0, node === selected.endContainer ? selected.endOffset : undefined);
  if (!node.checkVisibility() || node.localName === "button") return "";
  const { display } = getComputedStyle(node);
  const parts = [...node.childNodes].map((child) => selectedText(child, selected));
  const signs = { sup: ["^"], tspan: ["^"], msup: ["", "^"], msub: ["", "_"], msubsup: ["", "_", "^"], mfrac: ["", "/"] }[node.localName];
  const whole = (part) => (/^(−?[\p{L}\d]+|\([^()]*\))$/u.test(part) ? part : `(${part})`);
  const text = parts.map((part, n) => (part && (signs?.[n] || node.localName === "mfrac") ? signs[n] + whole(part) : part)).join("");
  if (display === "table-cell") return node.nextSibling ? `${text}\t` : text;
  return /inline|math/.test(display) || text.endsWith("\n") || node instanceof SVGTSpanElement ? text : `${text}\n`;
}

document.addEventListener("copy", (event) => {
  if (getSelection().isCollapsed || event.target.localName === "input") return;
  const pieces = range(getSelection().rangeCount).map((n) => selectedText(document.body, getSelection().getRangeAt(n))); // Firefox has several
  event.clipboardData.setData("text/plain", pieces.join("").replace(/^\n+|\n+$/g, ""));
  event.preventDefault();
});

const copyStatus = () => html("span", { role: "status", class: "soft" });

// The text may be a function, which is asked at the click, and gives nothing to call the copy off.
function copyButton(name, source, status, caption = `Copy ${name}`) {
  async function click() {
    const text = typeof source === "function" ? source() : source;
    if (!text) return;
    try {
      await navigator.clipboard.writeText(text);
      const said = new Text(`Copied ${name}.`);
      status.replaceChildren(said);
      setTimeout(() => said.remove(), 3000);
    } catch {
      status.replaceChildren("The browser refused to copy. Here is the text:", html("pre", {}, text));
    }
  }
  return html("button", { type: "button", "aria-label": `Copy ${name}`, click }, caption);
}

function copyButtons(texts) {
  const status = copyStatus();
  const buttons = Object.entries(texts).map(([name, text]) => copyButton(name, text, status));
  return html("div", { class: "row pager" }, buttons, status);
}

function command(text) {
  const status = copyStatus();
  const unbroken = text.split(/(--[\w-]+)/).map((part, n) => (n % 2 ? html("span", { style: "white-space: nowrap" }, part) : part));
  return html("span", { class: "command" }, html("code", {}, unbroken), " ", copyButton("command", text, status, "Copy"), " ", status);
}
