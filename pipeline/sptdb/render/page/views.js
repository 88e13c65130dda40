// Each view returns its elements.

const PAPER = "https://arxiv.org/abs/2509.09244";
const pairLink = (name, rank, ...children) => link({ group: name, rank }, children);
const namesOf = (prefix) => atlas.named.filter(([id]) => id.startsWith(prefix));
const problem = (heading, ...text) => [title(heading), html("p", { role: "alert" }, text), para(link({}, "All groups"))];

function groupTable(shown) {
  const rows = shown.map(({ name, order, rows: lines }) => [
    math(mathGroup(name)),
    grouped(order),
    ...lines.split("\n").map((line, rank) => {
      const structure = line.slice(0, line.indexOf("|"));
      const attributes = { href: address({ group: name, rank }), "aria-label": `${name} at rank ${rank}: ${structure}` };
      return html("a", attributes, math(structure === "Z1" ? mn(1) : mathGroup(structure)));
    }),
  ]);
  const headings = [math(mi("G")), "order", ...ranks.map((rank) => math(mi("r"), mo("="), mn(rank)))];
  return listing("groups", headings, rows);
}

function homeView(parameters) {
  const { shown, pager } = paged([...groups.values()], 40, parameters, "groups");
  const starts = atlas.named.slice(0, 1).concat(atlas.named.filter(([, name]) => name.startsWith("Z5 ")));
  return [
    title("Multipole SPT phases in one dimension"),
    para("Each entry is the group ", math(mml("msup", {}, mi("C"), bracketed(mi("r"))), bracketed(mi("G"))),
      " of phases of a chain that conserves the multipole moments of ", math(mi("G")), " up to rank ",
      math(mi("r")), ". Choose one to see its generators and their models."),
    starts.length > 0 && note("Or start from: ", starts.map(([id, name], n) => [n > 0 && " · ", link({ phase: id }, name)])),
    pager,
    groupTable(shown),
  ];
}

function searchView(typed) {
  if (/\.r-?\d/i.test(unwrapped(typed))) return phaseView(typed);
  const factors = typedFactors(typed);
  if (!factors) {
    return problem("Not understood", `${quoted(typed)} is neither a finite abelian group, such as Z2xZ4, `
      + `Z2^3 or 4,6, nor a phase ID, such as Z2xZ4.r2.0-1-0-0-1. ${groupAdvice(typed)}`);
  }
  const name = groupName(factors);
  if (!groups.has(name)) return outside(name, `sptdb classify ${name} --rank 2`);
  return [
    title(math(mathGroup(name))),
    name !== spelled(factors) && para(`${spelled(factors)} is the group ${name}. Labels on this page refer to `
      + `the factors of ${name}; sptdb phase converts a label from other factors.`),
    groupTable([groups.get(name)]),
  ];
}

const outside = (what, command) =>
  problem("Outside this page", `${what} is not in this page's range. To compute it, run `, html("code", {}, command));

function checkSection(pair) {
  const { numerator, denominator, fractional, closed, direct } = pair.check;
  const fraction = (top, bottom) => (pair.rank ? mml("mfrac", { displaystyle: "true" }, top, bottom) : top);
  const power = (base, n) => mml("msup", {}, base, mn(n));
  const h2 = mrow(power(mi("H"), 2), bracketed(power(mi("G"), pair.rank + 1), mo(","), mi("U"), bracketed(mn(1))));
  const lower = range(pair.rank).map((rank) => power(bracketed(mathGroup(pairOf(pair.name, rank).structure)), 2));
  const symbols = mrow(mml("msub", {}, mo("∏"), mrow(mi("i"), mo("<"), mn(pair.rank))),
    power(mrow(mml("msup", {}, mi("C"), bracketed(mi("i"))), bracketed(mi("G"))), 2));
  const steps = [fraction(h2, symbols)];
  if (pair.rank) steps.push(fraction(mathGroup(numerator), mrow(joined(lower, "×"))), fraction(mathGroup(numerator), mathGroup(denominator)));
  return section("The fractional-formula check",
    scroll(math(joined([...steps, mathGroup(fractional)], "="))),
    note("Direct summands of prime-power order cancel. The closed form gives ", math(mathGroup(closed)),
      ", and solving the constraints on θ gives ", math(mathGroup(direct)),
      fractional === closed && closed === direct ? ": all three agree." : ": they disagree."));
}

function generatorCard(pair, generator, position) {
  const size = pair.rank + 1;
  const entries = range(size).map(() => Array(size).fill("0"));
  for (const [k, l, c] of template("thetas", generator)) entries[k][l] = turns(c, generator.order);
  const id = phaseId(pair, pair.generators.map((_, p) => Number(p === position)));
  const moment = (factor) => (k) => math(scripted(mi("X"), mn(factor + 1), bracketed(mn(k))));
  return html("div", { class: "card" },
    html("h3", {}, link({ phase: id }, `${position}: ${generator.name}`)),
    note(`(i, j, a) = (${generator.i + 1}, ${generator.j + 1}, ${generator.a}), order ${generator.order}`),
    thetaTable(null, entries, moment(generator.i), moment(generator.j), size));
}

async function orbitSection(pair, parameters) {
  const orbits = await orbitsOf(pair);
  const heading = "Phases up to relabelling G";
  if (!orbits) {
    const where = pair.orbitsListed ? "They are in the database, but too many for this page. " : "They are not listed for this pair. ";
    return section(heading, para(where, "Try ", html("code", {}, `sptdb orbits ${pair.name} --rank ${pair.rank}`), "."));
  }
  const { shown, pager } = paged(orbits, 25, parameters, "orbits");
  const rows = shown.map((line) => {
    const [label, ...numbers] = line.split(",");
    return [phaseLink(phaseId(pair, [label])), ...numbers.map(grouped)];
  });
  return section(heading,
    para(`Aut(G) has ${grouped(orbits.length)} orbit${orbits.length > 1 ? "s" : ""} on the phases.`),
    pager, listing("orbits", ["least label", "orbit size", "order", "edge degeneracy"], rows));
}

async function pairView(parameters) {
  const factors = typedFactors(parameters.group);
  if (!factors || !/^\d{1,9}$/.test(parameters.rank)) return searchView(parameters.group);
  const [name, rank] = [groupName(factors), Number(parameters.rank)];
  const [pair, command] = [pairOf(name, rank), `sptdb classify ${name} --rank ${rank}`];
  if (!pair) return outside(`${name} at rank ${rank}`, command);
  const { shown, start, pager } = paged(pair.generators, 12, parameters, "generators");
  const named = namesOf(`${name}.r${rank}.`);
  const rankLink = (r) => html("a", { href: address({ group: name, rank: r }), "aria-current": r === rank ? "page" : null }, r);
  return [
    title(scroll(math(mathC(rank, mathGroup(name)), mo("≅"), mathGroup(pair.structure)))),
    html("nav", { "aria-label": "Ranks" }, html("span", { class: "soft" }, "Rank"), ranks.map(rankLink)),
    facts([["phases", grouped(pair.size)], ["ring period", grouped(pair.period)], ["command", html("code", {}, command)]]),
    note("Papers that count translation as a symmetry get a further factor G: the charge per site."),
    checkSection(pair),
    section("Pick a phase", labelForm(pair, pair.generators.map(() => 0n))),
    shown.length > 0 && section("Generators, with θ in turns", pager,
      html("div", { class: "cards" }, shown.map((generator, n) => generatorCard(pair, generator, start + n)))),
    named.length > 0 && section("Named phases", html("ul", {}, named.map(([id, text]) => html("li", {}, phaseLink(id), ` ${text}`)))),
    await orbitSection(pair, parameters),
  ];
}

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

function phaseView(typed) {
  const match = unwrapped(typed).match(/^(.+)\.r(\d{1,9})\.(\d{1,40}(?:-\d{1,40})*)$/i);
  const factors = match && typedFactors(match[1]);
  const wrong = (cause) => problem("Not a phase ID", `${quoted(typed)} ${cause}.`);
  if (!factors) return wrong("is not of the form Z2xZ4.r2.0-1-0-0-1");
  const [name, rank, entries] = [groupName(factors), Number(match[2]), match[3].split("-").map(BigInt)];
  const instead = `; for that label run sptdb phase ${spelled(factors)} --rank ${rank} --label ${entries}`;
  if (spelled(factors) !== name) return wrong(`names a group that IDs call ${name}${instead}`);
  const pair = pairOf(name, rank);
  if (!pair) return outside(`${name} at rank ${rank}`, `sptdb phase ${name}.r${rank}.${entries.join("-")}`);
  const count = pair.generators.length;
  if (entries.length !== Math.max(count, 1)) return wrong(`must have ${count} entries in its label`);
  if (entries.some((n, p) => n >= (pair.generators[p]?.order ?? 1n))) return wrong(`has an entry out of range${instead}`);
  return phaseDetails(pair, entries.slice(0, count));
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

function aboutView() {
  const { max_order: order, max_rank: rank, list_order: listOrder, max_phases: most, groups: chosen } = atlas.parameters;
  const which = chosen.length ? `the groups ${chosen.join(", ")}` : `every finite abelian group of order up to ${grouped(order)}`;
  const citation = "Saito, Cao, Han and Ebisu, arXiv:2509.09244; "
    + `sptdb ${atlas.version}, the database of one-dimensional multipole SPT phases.`;
  return [
    title("About this atlas"),
    section("What is complete",
      para(`The database classifies ${which}, at ranks 0 to ${rank}. `, groups.size < atlas.n_groups
        ? `This page holds the first ${grouped(groups.size)} of its ${grouped(atlas.n_groups)} groups.`
        : `This page holds all ${grouped(groups.size)} of them.`, " Every phase of those has its own link."),
      para(`Orbits are listed where a pair has at most ${grouped(Math.min(most, 2 ** 22))} phases`,
        chosen.length ? "." : ` and the group's order is at most ${grouped(listOrder)}.`)),
    section("How it was checked", html("ul", {}, [
      "Three independent routes give every classification: a closed form, the paper's fractional formula, and a direct solution of the constraints on θ.",
      "Every generator's θ meets the paper's boundary condition at every chain length, and is the θ of its model's couplings.",
      "All arithmetic is exact. This page only adds up the stored generators.",
    ].map((text) => html("li", {}, text)))),
    section("Reading a phase ID",
      para(html("code", {}, "Z2xZ4.r2.0-1-0-0-1"), " is the group's ascending invariant factors, the rank r, and how many copies of each "
        + "generator are stacked. Generator (i, j, a) has θ = 1/gcd(Ni, Nj) between moment a of factor i and moment r of factor j. IDs never change.")),
    section("How to cite",
      para("Give the phase ID, the version, and ", html("a", { href: PAPER }, "the paper"), " that the classification is from."),
      html("pre", {}, citation), copyButtons({ citation })),
  ];
}
