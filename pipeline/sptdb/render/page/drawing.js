// A stabilizer as a formula and as a picture: sites across, factors of G down.

function mathLetter({ kind, factor, site, power }, numbered) {
  const offset = site ? [mo(site > 0 ? "+" : "−"), mn(Math.abs(site))] : [];
  const index = mrow(numbered && [mn(factor + 1), mo(",")], mi("x"), offset);
  return scripted(mi(kind), index, power !== 1n && mn(power));
}

// A formula for each letter, so that a long product wraps like text.
function stabilizerFormula(word, i, numbered) {
  const name = math(mathLetter({ kind: "S", factor: i, site: 0, power: 1n }, numbered), mo("="), isNegative(word) && mo("−"));
  return html("p", { class: "formula" }, name, word.map((letter) => [" ", math(mathLetter(letter, numbered))]));
}

function stabilizerDrawing(word, numbered) {
  const { factor: own } = word.find((letter) => letter.kind === "X");
  const rows = [...new Set(word.map((letter) => letter.factor))].sort((a, b) => a - b);
  const sites = range(word.at(-1).site - word[0].site + 1).map((n) => word[0].site + n);
  const breadth = (letter) => Math.max(34, 20 + 7 * String(letter.power).length); // a long power stretches its circle
  const step = 16 + Math.max(...word.map(breadth));
  const x = (site) => (numbered ? 28 : 0) + (site - sites[0] + 0.5) * step;
  const y = (factor) => 44 + 52 * rows.indexOf(factor);
  const [width, height] = [x(sites.at(-1) + 0.5), y(rows.at(-1)) + 40];
  const clocks = word.filter((letter) => letter.kind === "Z" && (letter.site || letter.factor !== own));
  const dressed = word.length > clocks.length + 1;
  const text = (left, top, ...content) => svg("text", { x: left, y: top }, content);
  const axis = (left, top, name) => svg("text", { x: left, y: top, class: "axis" }, name.replace("-", "−"));
  const power = (n) => n !== 1n && svg("tspan", { dy: -5, "font-size": 10 }, String(n).replace("-", "−"));
  const arc = (z) => `M ${x(0)} ${y(own)} Q ${x(z.site / 2)} ${(y(own) + y(z.factor)) / 2
    - (z.factor === own ? Math.min(34 + 16 * Math.abs(z.site), 84) : 0)} ${x(z.site)} ${y(z.factor)}`;
  return scroll("A stabilizer's drawing", svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": pauliString(word, numbered) },
    rows.map((f) => [
      svg("line", { class: "wire", x1: x(sites[0] - 0.5), x2: width, y1: y(f), y2: y(f) }),
      numbered && axis(12, y(f), `g${f + 1}`),
    ]),
    sites.map((site) => axis(x(site), height - 10, siteName(site))),
    clocks.map((z) => svg("path", { class: "bond", d: arc(z) })),
    clocks.map((z) => [
      svg("rect", { class: "clock", x: x(z.site) - breadth(z) / 2, y: y(z.factor) - 17, width: breadth(z), height: 34, rx: 17 }),
      text(x(z.site), y(z.factor), "Z", power(z.power)),
    ]),
    svg("rect", { x: x(0) - 19, y: y(own) - 17, width: 38, height: 34, rx: 4 }),
    text(x(0), y(own), dressed ? "·X·" : isNegative(word) ? "−X" : "X")));
}
