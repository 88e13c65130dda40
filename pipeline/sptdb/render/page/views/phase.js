// One phase: what it is, its θ and its Hamiltonian.

// A long ID keeps to one line. Its text is still whole.
const isLongId = (id) => id.length > 80;
const idCode = (id, attributes = {}) => html("code", { ...attributes, class: isLongId(id) ? "long-id" : null }, id);

function orbitFact(pair, label, relative, isListed, typed) {
  const orbit = orbitOf(pair, label);
  if (!orbit) {
    return BigInt(pair.size) <= limits.MAX_SURVEYED_PHASES
      ? ["This page cannot tell. To list the orbits: ", command(`sptdb orbits ${pair.name} --rank ${pair.rank}`)]
      : "This page cannot tell, and the pair has too many phases for sptdb to list its orbits.";
  }
  const size = `${plural(orbit.size, "phase")} under relabelling G`;
  const row = { group: pair.name, rank: pair.rank, orbit: orbit.least.join("-") || "0", typed };
  return [isListed ? link(row, size) : size, orbit.size > 1 && ["; the least is ", relative(orbit.least)]];
}

function phaseFacts(pair, label, numerators, isListed, typed) {
  function relative(other, rank = pair.rank) {
    const id = phaseId({ name: pair.name, rank }, other);
    return id === phaseId(pair, label) ? "this phase" : link({ phase: id, typed }, idCode(id));
  }
  return html("div", { id: "phase-facts" }, facts([
    ["order under stacking", grouped(phaseOrder(pair, label))],
    ["edge degeneracy", `${grouped(edgeDegeneracy(pair, numerators))} per edge`],
    pair.rank > 0 && ["restricts to", relative(restrictionOf(pair, numerators), pair.rank - 1)],
    ["mirror image", relative(mirrorOf(pair, numerators))],
    ["complex conjugate", relative(conjugateOf(pair, label))],
    ["orbit", orbitFact(pair, label, relative, isListed, typed)],
  ].filter(Boolean)));
}

function phaseDetails(pair, label, parameters) {
  const [id, numerators, words] = [phaseId(pair, label), numeratorsOf(pair, label), stabilizersOf(pair, label)];
  const theta = numerators.map((row) => row.map((n) => turns(n, exponentOf(pair))));
  const [size, numbered] = [pair.rank + 1, pair.factors.length > 1];
  const hasModel = theta.length <= limits.MAX_MODEL_MOMENTS;
  const { typed } = parameters;
  const moment = (p) => mathMoment(Math.floor(p / size), p % size);
  const needs = "% Needs \\usepackage{amsmath,amssymb}.\n";
  // Switched off while the form holds another label than the one shown.
  const copies = [
    copyButtons({ ID: id, "θ as LaTeX": needs + thetaLatex(pair, id, theta), "Hamiltonian as LaTeX": needs + modelLatex(words) }),
    para(command(`sptdb phase ${id}${hasModel ? ` && sptdb model ${id}` : ""}`)),
  ].map((own) => html("fieldset", { class: "copies", "aria-label": "Copy this phase" }, own));
  const home = { group: pair.name, rank: pair.rank, label: label.join("-"), typed };
  return [
    title(idCode(id, { id: "phase-id" })),
    isLongId(id) && html("details", {}, html("summary", {}, "The whole ID"), html("pre", {}, id)),
    atlas.named.filter(([named]) => named === id).map(([, name, source]) => para(html("strong", {}, name), ` (${source})`)),
    para("A phase in ", link(home, math(mathC(mn(pair.rank), mathGroup(pair.name)))), ". ",
      pair.period === "1" ? "A ring of any length keeps the symmetry."
        : `A ring keeps the whole symmetry if its length is a multiple of ${grouped(pair.period)}.`),
    factorsWarning(pair, typed),
    phaseFacts(pair, label, numerators, hasOrbits(pair), typed),
    note(`These properties and the Hamiltonian are ${OWN}`),
    label.length > 0 && labelForm(pair, label, parameters, (isEdited) => copies.forEach((own) => { own.disabled = isEdited; })),
    copies[0],
    html("div", { class: theta.length > 9 ? null : "columns" },
      section("Edge algebra θ, in turns",
        thetaMeaning(),
        thetaTable("theta", theta, moment, moment, size)),
      section("Hamiltonian",
        para(math(mi("H"), mo("="), mo("−"), mo("∑"), bracketed(mi("S"), mo("+"), mml("mtext", {}, "h.c."))),
          ". On each factor of order N, the clock and the shift obey ", math(mi("Z"), mi("X"), mo("="), mi("ω"), mi("X"), mi("Z")),
          " with ω\u00a0=\u00a0exp(2πi/N). The stabilizers are"),
        words.map((word, i) => [
          stabilizerFormula(word, i, numbered),
          stabilizerDrawing(word, numbered),
          html("pre", { class: "stabilizer" }, pauliString(word, numbered)),
        ]),
        note("In the drawings, ·X· is an X with the same power of Z on each side."))),
    section("On the command line", copies[1]),
  ];
}
