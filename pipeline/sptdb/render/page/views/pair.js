// One group at one rank.

function checkSection(pair) {
  const { numerator, denominator, fractional, closed, direct } = pair.check;
  const power = (base, n) => raised(base, mn(n));
  const h2 = mrow(power(mi("H"), 2), bracketed(power(mi("G"), pair.rank + 1), mo(","), mi("U"), bracketed(mn(1))));
  const lower = range(pair.rank).map((rank) => power(bracketed(mathGroup(pairOf(pair.name, rank).structure)), 2));
  const symbols = mrow(mml("msub", {}, mo("∏"), mrow(mi("i"), mo("<"), mn(pair.rank))), power(mathC(mi("i")), 2));
  const steps = !pair.rank ? [h2]
    : [fraction(h2, symbols), ...[mrow(joined(lower, "×")), mathGroup(denominator)].map((below) => fraction(mathGroup(numerator), below))];
  return [
    scroll("The fractional formula", [...steps, mathGroup(fractional)].map((step, n) => math(n > 0 && mo("="), step))),
    note("Direct summands of prime-power order cancel. The closed form gives ", math(mathGroup(closed)),
      ", and solving the constraints on θ gives ", math(mathGroup(direct)),
      fractional === closed && closed === direct ? ": all three agree." : ": they disagree."),
  ];
}

function generatorCard(pair, generator, position, typed) {
  const size = pair.rank + 1;
  const entries = range(size).map(() => Array(size).fill("0"));
  for (const [k, l, c] of template("thetas", generator)) entries[k][l] = turns(c, generator.order);
  const id = phaseId(pair, pair.generators.map((_, p) => Number(p === position)));
  return html("div", { class: "card" },
    html("h3", {}, link({ phase: id, typed }, `${position}: ${generator.name}`)),
    note(`(i, j, a) = (${generator.i + 1}, ${generator.j + 1}, ${generator.a}), order ${generator.order}`),
    thetaTable(null, entries, (k) => mathMoment(generator.i, k), (l) => mathMoment(generator.j, l), size));
}

// A phase for the commands to start from: the sum of all generators.
const sampleId = (pair) => phaseId(pair, pair.generators.map(() => 1));

// A count of phases, as powers of G's primes if its digits would not fit a column.
function shortCount(count, primes) {
  if (count < 10n ** 9n) return grouped(count);
  const power = (n, p) => (n % p ? 0 : 1 + power(n / p, p));
  return primes.filter((p) => count % p === 0n).map((p, n) => [n > 0 && " × ", `${p}`, html("sup", {}, power(count, p))]);
}

function ringSection(pair, { primes, rings }, parameters) {
  const [period] = rings.at(-1);
  const { shown, pager } = paged(rings, 12, parameters, "rings");
  const rows = shown.map(([length, responses]) =>
    [grouped(length), shortCount(responses, primes), shortCount(BigInt(pair.size) / responses, primes)]);
  const withinLimit = pair.factors.length * (pair.rank + 1) <= limits.MAX_RESPONSE_MOMENTS;
  return [
    para("A flux through a ring of ", math(mi("L")), " sites binds a charge: the phase's response. ",
      period > 1n ? ["No two phases have the same response exactly when ", math(mi("L")), ` is a multiple of ${grouped(period)}.`]
        : "No two phases have the same response, whatever the length."),
    period > 1n && [pager, listing("rings", [`gcd(L,\u00a0${period})`, "different responses", "phases that share each"], rows)],
    withinLimit && note("For one phase's response: ", command(`sptdb ring --length ${period * (100n / period + 1n)} ${sampleId(pair)}`)),
  ];
}

function unlistedOrbits(pair) {
  const most = limits.MAX_SURVEYED_PHASES;
  if (BigInt(pair.size) > most) {
    return para(`They are not listed: sptdb finds the orbits of at most ${grouped(most)} phases. `,
      "Phases that differ in order or edge degeneracy are in different orbits. For those of one phase, open it, or run ", command(`sptdb phase ${sampleId(pair)}`));
  }
  return para(pair.orbitsListed ? "They are in the database, but too many for this page." : "They are not listed for this pair.",
    " To list them, run ", command(`sptdb orbits ${pair.name} --rank ${pair.rank}`));
}

// Each column's heading, its first choice of order, and its place in an orbit's line.
const ORBIT_COLUMNS = [["least label", "label", 0], ["edge degeneracy", "-degeneracy", 3], ["order", "-order", 2], ["orbit size", "-size", 1]];

// The lines are stored by label, and ties stay in that order.
function sortedOrbits(lines, place, descending) {
  if (!place) return descending ? lines.reverse() : lines;
  return lines.map((line) => [BigInt(line.split(",")[place]), line])
    .sort(([a], [b]) => Number(descending ? b - a : a - b)).map(([, line]) => line);
}

async function orbitListing(pair, parameters, isTarget) {
  if (!hasOrbits(pair)) return unlistedOrbits(pair);
  const sort = /^-?(label|degeneracy|order|size)$/.test(parameters.sort) ? parameters.sort : "label";
  const [, , place] = ORBIT_COLUMNS.find(([, first]) => first.endsWith(sort.replace("-", "")));
  const orbits = sortedOrbits(await orbitsOf(pair), place, sort.startsWith("-"));
  const marked = orbits.findIndex((line) => line.split(",", 1)[0] === parameters.orbit);
  const { shown, start, pager } = paged(orbits, 25, parameters, "orbits", marked);
  const rows = shown.map((line) => line.split(",")).map((fields) =>
    ORBIT_COLUMNS.map(([, , n]) => (n ? grouped(fields[n]) : phaseLink(phaseId(pair, [fields[n]]), parameters.typed))));
  if (isTarget) rows[marked - start]?.[0].setAttribute("data-target", "");
  const headings = ORBIT_COLUMNS.map(([text, first]) => sortHeading(text, first, sort, parameters, "orbits"));
  return [
    para(`Aut(G) has ${plural(orbits.length, "orbit")} on the phases.`, orbits.length > 1 && " Choose a heading to sort them."),
    "orbit" in parameters && marked < 0 && alarm(`No orbit has the least label ${quoted(parameters.orbit)}.`),
    pager,
    listing("orbits", headings, rows, marked - start),
  ];
}

function summary(pair, { extending, symmetric }, { primes, rings }) {
  const marked = (name) => [name, html("span", { title: OWN }, "*")];
  return [
    facts([["phases", shortCount(BigInt(pair.size), primes)],
      [marked(`extend to rank ${pair.rank + 1}`), shortCount(extending, primes)], [marked("mirror symmetric"), shortCount(symmetric, primes)],
      [marked("ring period"), grouped(pair.period)], [marked("response period"), grouped(rings.at(-1)[0])],
      ["command", command(classifyCommand(pair.name, pair.rank))]]),
    note(`* ${OWN} A phase extends if one of the next rank restricts to it. A ring keeps the whole symmetry if its length is a multiple `
      + "of the ring period. Flux through it tells all the phases apart if its length is a multiple of the response period."),
    note("Papers that count translation as a symmetry get a further factor G: the charge per site."),
  ];
}

// The links to the sections, and the sections. Each is given as [key, heading, whether it is sptdb's own, content].
function withContents(sections, parameters, wanted) {
  const again = ({ target }) => target.hash === location.hash && toTarget();
  return [
    html("nav", { class: "contents", "aria-label": "On this page", click: again }, html("span", { class: "soft" }, "Below"),
      sections.map(([key, heading]) => link({ ...parameters, section: key }, heading))),
    sections.map(([key, heading, isOwn, content]) => html("section", {},
      html("h2", { tabindex: -1, "data-target": key === wanted ? "" : null }, heading), isOwn && note(`This is ${OWN}`), content)),
  ];
}

async function pairView({ section: asked, ...parameters }, notice = null) {
  // A link with a list's page or order opens at that list.
  const list = Object.keys(parameters).findLast((key) => /^(degeneracies|planes|rings|orbits|generators)$/.test(key));
  const wanted = asked ?? list ?? (parameters.sort && !parameters.orbit && "orbits");
  const pair = pairOf(parameters.group, Number(parameters.rank));
  const { name, rank } = pair;
  const { shown, start, pager } = paged(pair.generators, 12, parameters, "generators");
  const named = atlas.named.filter(([id]) => id.startsWith(`${name}.r${rank}.`));
  const [responses, results] = await Promise.all([ringsOf(pair), resultsOf(pair)]);
  // A label, an orbit, an order and a page belong to one rank. The factors as typed go with every link.
  const { typed } = parameters;
  const rankLink = (r) => html("a", { href: address({ group: name, rank: r, typed }), "aria-current": r === rank ? "page" : null }, r);
  const cards = shown.map((generator, n) => generatorCard(pair, generator, start + n, typed));
  return [
    title(scroll("The group of phases", math(mathC(mn(rank), mathGroup(name))), math(mo("≅"), mathGroup(pair.structure)))),
    html("nav", { "aria-label": "Ranks" }, html("span", { class: "soft" }, "Rank"), ranks.map(rankLink)),
    notice,
    factorsWarning(pair, typed),
    summary(pair, results, responses),
    section("Pick a phase", labelForm(pair, pair.generators.map(() => 0n), parameters)),
    withContents([
      named.length && ["names", "Named phases", false, html("ul", {}, named.map(([id, text]) => html("li", {}, phaseLink(id, typed), ` ${text}`)))],
      ["degeneracies", "Edge degeneracies", true, degeneracyChart(pair, results, responses, parameters)],
      ["reversals", "With time reversal and reflection", true, reversalTable(pair, results, parameters.row)],
      ["planes", "In two dimensions", true, await planeSection(pair, parameters)],
      shown.length && ["rings", "Which rings tell the phases apart", true, ringSection(pair, responses, parameters)],
      ["orbits", "Phases up to relabelling G", true, await orbitListing(pair, parameters, !wanted)],
      shown.length && ["generators", "Generators, with θ in turns", false, [thetaMeaning(), pager, html("div", { id: "generators", class: "cards" }, cards)]],
      ["check", "The fractional-formula check", false, checkSection(pair)],
    ].filter(Boolean), parameters, wanted),
  ];
}
