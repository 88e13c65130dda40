// One phase, and the form that picks it.

function labelForm(pair, label) {
  const inputs = label.map((n) => html("input", { value: n, inputmode: "numeric", pattern: "\\s*-?[0-9]*\\s*", title: "A whole number" }));
  function submit(event) {
    event.preventDefault();
    const entry = (text) => BigInt(text.trim().replace(/^-$/, ""));
    location.hash = address({ phase: phaseId(pair, inputs.map((input, p) => mod(entry(input.value), pair.generators[p].order))) });
  }
  const fields = pair.generators.map(({ i, j, a, order }, p) => html("label", {}, `(${i + 1},${j + 1},${a}) mod ${order}`, inputs[p]));
  return html("form", { id: "label", class: "row", submit }, fields, html("button", { id: "show" }, "Show phase"));
}

function phaseDetails(pair, label) {
  const [id, theta, words] = [phaseId(pair, label), thetaOf(pair, label), stabilizersOf(pair, label)];
  const [size, numbered] = [pair.rank + 1, pair.factors.length > 1];
  const moment = (p) => math(scripted(mi("X"), mn(Math.floor(p / size) + 1), bracketed(mn(p % size))));
  const x = (index) => scripted(mi("X"), mi(index));
  return [
    title(html("code", { id: "phase-id" }, id)),
    para("A phase in ", pairLink(pair.name, pair.rank, math(mathC(pair.rank, mathGroup(pair.name)))),
      `. A ring's length must be a multiple of ${grouped(pair.period)}.`),
    atlas.named.filter(([named]) => named === id).map(([, name, source]) => para(html("strong", {}, name), ` (${source})`)),
    label.length > 0 && labelForm(pair, label),
    copyButtons({
      "ID": id,
      "θ as LaTeX": thetaLatex(pair, id, theta),
      "Hamiltonian as LaTeX": modelLatex(words),
      "command": `sptdb phase ${id} && sptdb model ${id}`,
    }),
    html("div", { class: theta.length > 9 ? null : "columns" },
      section("Edge algebra θ, in turns",
        para(math(x("a"), x("b"), mo("="), mi("exp"), bracketed(mn(2), mi("π"), mi("i"), scripted(mi("θ"), mrow(mi("a"), mi("b")))), x("b"), x("a"))),
        thetaTable("theta", theta, moment, moment, size)),
      section("Hamiltonian",
        para(math(mi("H"), mo("="), mo("−"), mo("∑"), bracketed(mi("S"), mo("+"), mml("mtext", {}, "h.c."))),
          ", with ", math(mi("Z"), mi("X"), mo("="), mi("ω"), mi("X"), mi("Z")), " and the stabilizers"),
        words.map((word, i) => [
          stabilizerFormula(word, i, numbered),
          stabilizerDrawing(word, numbered),
          html("pre", { class: "stabilizer" }, pauliString(word, numbered)),
        ]),
        note("In the drawings, ·X· is an X with the same power of Z on each side."))),
  ];
}
