// To the letter, what `sptdb phase` and `sptdb model` print with --latex. render/latex/ explains the sizes.

const [COLUMN, PAGE, HELD, SPACED] = [limits.MAX_COLUMN_POINTS, limits.MAX_PAGE_POINTS, "\\\\*", "\\\\[2ex]"];
const texLine = (text, width, end = "\\\\", height = 17) => ({ text, width, end, height });
const longest = (...texts) => Math.max(...texts.map((text) => String(text).length));

// Pieces and lines are [text, width].
function wrapped(pieces, room, joint = "") {
  const lines = [];
  for (const [text, width] of pieces) {
    const fits = lines.length && lines.at(-1)[1] + width <= room;
    const [before, used] = fits ? lines.pop() : [];
    lines.push(fits ? [before + joint + text, used + width] : [text, width]);
  }
  return lines;
}

// Why the lines cannot fit the paper, in the command's words; empty if they can.
function texFaults(lines) {
  let [width, height, held] = [0, 0, 0];
  for (const line of lines) {
    [width, height] = [Math.max(width, line.width), Math.max(height, held + line.height)];
    held = line.end === HELD ? held + line.height : 0;
  }
  return [
    width > COLUMN && `has a line about ${grouped(width)} pt wide that cannot break, and one of two columns has ${COLUMN} pt`,
    height > PAGE && `has a part about ${grouped(height)} pt tall that cannot break, and a page has ${PAGE} pt`,
  ].filter(Boolean).join("; it ");
}

function texDisplay(lines, inner, outer) {
  const breaks = 2 * lines.reduce((sum, line) => sum + line.height, 0) > PAGE;
  const ends = lines.map(({ end }, n) => (n + 1 === lines.length ? "" : ` ${end === HELD && !breaks ? "\\\\" : end}`));
  const body = lines.map(({ text }, n) => text + ends[n]).join("\n");
  const text = breaks
    ? `\\begingroup\\allowdisplaybreaks\n\\begin{${outer}}\n${body}\n\\end{${outer}}\n\\endgroup`
    : `\\[\n\\begin{${inner}}\n${body}\n\\end{${inner}}\n\\]`;
  return { text, faults: texFaults(lines) };
}

function texTheta(theta, block) {
  const [size, nameWidth] = [theta.length, 12 + 4 * longest(block - 1)];
  const names = theta.map((_, p) => `g_{${Math.floor(p / block) + 1}}^{(${p % block})}`);
  const tight = size > 7;
  const widths = names.map((_, q) =>
    10 + Math.max(nameWidth - 4 * tight, ...theta.map((row) => 3 + 4 * longest(...row[q].split("/")))));
  const panelWidth = (columns) => columns.reduce((sum, q) => sum + widths[q], 11 + nameWidth);
  let panels;
  for (let count = 1; count <= size; count++) {
    let step = Math.ceil(size / count);
    if (step > block) step = Math.ceil(step / block) * block;
    panels = range(Math.ceil(size / step)).map((n) => range(size).slice(n * step, (n + 1) * step));
    if (panels.every((columns) => panelWidth(columns) <= COLUMN)) break;
  }
  return panels.map((columns) => {
    const spec = columns.map((q, n) => (n && q % block ? "c" : "|c")).join("");
    const rows = [
      ["a\\backslash b", ...columns.map((q) => (tight ? `\\!${names[q]}\\!` : names[q]))],
      ...theta.map((row, p) => [
        (p % block ? "" : "\\hline\\rule{0pt}{2.9ex} ") + names[p],
        ...columns.map((q) => row[q].replace(/(.+)\/(.+)/, "\\frac{$1}{$2}")),
      ]),
    ];
    const body = rows.map((row) => row.join(" & ")).join(" \\\\[3pt]\n");
    return texLine(`\\begin{array}{c${spec}}\n${body}\n\\end{array}`, panelWidth(columns), SPACED, 19 * rows.length + 10);
  });
}

function thetaLatex(pair, id, theta) {
  const powers = runs(pair.name);
  const group = powers.map(([n, count], p) => {
    const isLast = p + 1 === powers.length;
    const power = `\\mathbb{Z}_${n.length > 1 ? `{${n}}` : n}${count > 1 ? `^{${count}}` : ""}`;
    const text = (p ? "\\times" : "G=") + power + (isLast ? `,\\quad r=${pair.rank}` : "");
    return [text, (p ? 12 : 22) + 8 + 4 * longest(n, count) + 43 * isLast];
  });
  const parts = id.match(/[^-.x]+[-.x]?/g).map((part) => [part, part.length]);
  const titles = [
    ...wrapped(parts, Math.floor((COLUMN * 4) / 21)).map(([text, n]) => [`\\texttt{${text}}`, Math.floor((n * 21) / 4)]),
    ...wrapped(group, COLUMN),
    ["X_aX_b=e^{2\\pi i\\theta_{ab}}X_bX_a,\\quad\\theta\\text{ in turns}", 190],
  ];
  return texDisplay([...titles.map((line) => texLine(...line, HELD)), ...texTheta(theta, pair.rank + 1)], "gathered", "gather*");
}

function modelLatex(words) {
  function letter({ kind, factor, site = 0, power = 1n }) {
    const index = (words.length > 1 ? `${factor + 1},` : "") + siteName(site);
    return [`${kind}_{${index}}${power === 1n ? "" : `^{${power}}`}`, 8 + 5 * longest(index, power)];
  }
  const names = words.map((_, factor) => letter({ kind: "S", factor }));
  const margin = 22 + Math.max(24, ...names.map(([, width]) => width));
  const sum = words.length > 1 ? "\\sum_{i,x}(S_{i,x}" : "\\sum_x(S_{x}";
  const lines = words.flatMap((word, i) =>
    wrapped(word.map(letter), COLUMN - margin, " ").map(([text, width], n) =>
      texLine((n ? "&\\quad\\times " : `${names[i][0]}&=`) + text, margin + width)));
  return texDisplay([texLine(`H&=-${sum}+\\mathrm{h.c.})`, 150, HELD, 30), ...lines], "aligned", "align*");
}
