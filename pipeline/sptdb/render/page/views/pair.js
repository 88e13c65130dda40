// One group at one rank.

const pairLink = (name, rank, ...children) => link({ group: name, rank }, children);
const namesOf = (prefix) => atlas.named.filter(([id]) => id.startsWith(prefix));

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
