// To the letter, what `sptdb phase` and `sptdb model` print with --latex. render/latex/ explains the sizes.

const [COLUMN, HELD, SPACED] = [229, " \\\\*", " \\\\[2ex]"];
const STACKED = /(?:[_^]|(\\frac))(\{[^{}]*\}|\w)(?:\^?(\{[^{}]*\}))?/g;
const WIDTHS = { "=": 13, "\\times": 12, "\\quad": 10, "\\!": -2, "\\mathbb": 0, "{": 0, "}": 0 };
const texSum = (items, size) => items.reduce((sum, item) => sum + size(item), 0);

function texWidth(source) {
  const small = (script = "") => texSum([...script.replace(/[{}]/g, "")], (c) => ("+-".includes(c) ? 6 : "(),".includes(c) ? 3 : 4));
  const stacks = texSum([...source.matchAll(STACKED)], ([, bar, one, other]) => (bar ? 3 : 1) + Math.max(small(one), small(other)));
  const rest = source.replace(STACKED, "{}").match(/\\[a-zA-Z]+|\\?./g);
  return stacks + texSum(rest, (sign) => WIDTHS[sign] ?? (/^[A-Z]$/.test(sign) ? 8 : 5));
}

function wrapped(pieces, room, joint = "") {
  const lines = [];
  for (const piece of pieces) {
    if (!lines.length || texSum([...lines.at(-1), piece], texWidth) > room) lines.push([]);
    lines.at(-1).push(piece);
  }
  return lines.map((line) => line.join(joint));
}

function texDisplay(lines, inner, outer) {
  const ended = lines.map((line) => (line.endsWith(HELD) || line.endsWith(SPACED) ? line : `${line} \\\\`)).join("\n");
  const body = ended.slice(0, ended.lastIndexOf(" \\\\"));
  return body.split(" \\\\").length > 15
    ? `\\begingroup\\allowdisplaybreaks\n\\begin{${outer}}\n${body}\n\\end{${outer}}\n\\endgroup`
    : `\\[\n\\begin{${inner}}\n${body.replaceAll(HELD, " \\\\")}\n\\end{${inner}}\n\\]`;
}

function texTheta(theta, block) {
  const [size, corner] = [theta.length, "a\\backslash b"];
  const names = theta.map((_, p) => `g_{${Math.floor(p / block) + 1}}^{(${p % block})}`);
  const header = names.map((name) => (size > 7 ? `{\\!${name}\\!}` : name));
  const cells = theta.map((row) => row.map((entry) => entry.replace(/(.+)\/(.+)/, "\\frac{$1}{$2}")));
  const widths = header.map((name, q) => 10 + Math.max(...[...new Set([name, ...cells.map((row) => row[q])])].map(texWidth)));
  const room = COLUMN - 11 - Math.max(16, ...names.map(texWidth));
  const cuts = range(size).map((n) => {
    let step = Math.ceil(size / (n + 1));
    if (step > block) step = Math.ceil(step / block) * block;
    return range(Math.ceil(size / step)).map((m) => range(size).slice(m * step, (m + 1) * step));
  });
  const panels = cuts.find((cut) => cut.every((columns) => texSum(columns, (q) => widths[q]) <= room)) ?? cuts.at(-1);
  const bands = cuts.find(([first]) => first.length <= 18);
  return bands.flatMap((band) => panels.map((columns) => {
    const spec = columns.map((q, n) => (n && q % block ? "c" : "|c")).join("");
    const rows = [
      [corner, ...columns.map((q) => header[q])],
      ...band.map((p, n) => [(n && p % block ? "" : "\\hline\\rule{0pt}{2.9ex} ") + names[p], ...columns.map((q) => cells[p][q])]),
    ];
    const body = rows.map((row) => row.join(" & ")).join(" \\\\[3pt]\n");
    return `\\begin{array}{c${spec}}\n${body}\n\\end{array}${SPACED}`;
  }));
}

function thetaLatex(pair, id, theta) {
  const powers = runs(pair.name);
  const group = powers.map(([n, count], p) => {
    const isLast = p + 1 === powers.length;
    const power = `\\mathbb{Z}_${n.length > 1 ? `{${n}}` : n}${count > 1 ? `^{${count}}` : ""}`;
    return (p ? "\\times" : "G=") + power + (isLast ? `,\\quad r=${pair.rank}` : "");
  });
  const titles = [
    ...id.match(/.{1,43}$|.{0,42}[-.x]|.{43}/g).map((part) => `\\texttt{${part}}`),
    ...wrapped(group, COLUMN),
    "X_aX_b=e^{2\\pi i\\theta_{ab}}X_bX_a,\\quad\\theta\\text{ in turns}",
  ];
  return texDisplay([...titles.map((line) => line + HELD), ...texTheta(theta, pair.rank + 1)], "gathered", "gather*");
}

function modelLatex(words) {
  function letter({ kind, factor, site = 0, power = 1n }) {
    const index = (words.length > 1 ? `${factor + 1},` : "") + siteName(site);
    return `${kind}_{${index}}${power === 1n ? "" : `^{${power}}`}`;
  }
  const names = words.map((_, factor) => letter({ kind: "S", factor }));
  const margin = 22 + Math.max(24, ...names.map(texWidth));
  const sum = words.length > 1 ? "\\sum_{i,x}(S_{i,x}" : "\\sum_x(S_{x}";
  const lines = words.flatMap((word, i) =>
    wrapped([...(isNegative(word) ? ["-"] : []), ...word.map(letter)], COLUMN - margin, " ").map((text, n) => (n ? "&\\quad\\times " : `${names[i]}&=`) + text));
  return texDisplay([`H&=-${sum}+\\mathrm{h.c.})${HELD}`, ...lines], "aligned", "align*");
}
