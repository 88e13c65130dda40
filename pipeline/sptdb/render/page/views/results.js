// A pair's results that are sptdb's own. Each function gives what stands under one heading.

const OWN = "sptdb's own computation, not the paper's.";

// The rule of `parts_to_list` in theory/multipoles/counts.py.
function canCount({ factors, rank }, primes) {
  const seen = rank ? factors : [...factors.slice(0, -1), ...factors.slice(-2, -1)];
  const product = (list) => list.reduce((a, b) => a * b, 1n);
  const parts = primes.map((p) => seen.map((n) => gcd(n, p ** 64n))).filter((part, n) => part.at(-1) > primes[n]);
  return product(seen) ** BigInt(rank + 1) < 2n ** BigInt(limits.MAX_COUNTED_BITS)
    && parts.every((part) => product(labelOrders(part, rank)) <= limits.MAX_SURVEYED_PHASES);
}

function uncounted(pair, primes) {
  const { name, rank } = pair;
  if (pair.isCounted) {
    return para("The counts are in the database, but too many for this page. To list them, run ",
      command(`sptdb query "FROM degeneracy_counts WHERE group_name = '${name}' AND rank = ${rank}"`));
  }
  return para("The database does not count them for this pair. ", canCount(pair, primes) ? ["To count them, run ", command(`${classifyCommand(name, rank)} --full`)]
    : ["It is past what sptdb can count. For the edge degeneracy of one phase, open it above, or run ", command(`sptdb phase ${sampleId(pair)}`)]);
}

function degeneracyChart(pair, { degeneracies }, { primes }, parameters) {
  if (!degeneracies.length) return uncounted(pair, primes);
  const most = degeneracies.reduce((top, [, n]) => (n > top ? n : top), 0n);
  const bar = (n) => html("div", { class: "bar", style: `width: ${Number((1000n * n) / most) / 10}%` });
  const digits = (n) => grouped(n).split(/(?<=,)/).map((three) => [three, html("wbr")]);
  const { shown, pager } = paged(degeneracies, 12, parameters, "degeneracies");
  return [
    para("How many phases have each number of protected states at one edge. The bars are in proportion to the counts."),
    pager,
    listing("degeneracies", ["edge degeneracy", "phases"], shown.map(([d, n]) => [grouped(d), [bar(n), digits(n)]])),
  ];
}

// A row of the reversals is named by what time reversal and the reflection do, as in keeps-none.
const waysOf = (row) => row?.match(/^(none|keeps|inverts)-(none|keeps|inverts)$/)?.slice(1) ?? ["keeps", "none"];
const reversalWords = (row) =>
  waysOf(row).map((way, n) => way !== "none" && `a ${n ? "reflection" : "time reversal"} that ${way} all of it`).filter(Boolean).join(" and ");

function classifyCommand(group, rank, { section, row } = {}) {
  const reversals = waysOf(row).map((way, n) => (way === "none" ? "" : ` --${n ? "reflection" : "time-reversal"} ${way}`)).join("");
  return `sptdb classify ${group} --rank ${rank}${section === "planes" ? " --dimension 2" : section === "reversals" ? reversals : ""}`;
}

function reversalTable(pair, { reversals }, row) {
  const place = ([time, reflection]) => [time, reflection].reduce((n, word) => 3 * n + ["none", "keeps", "inverts"].indexOf(word), 0);
  const rows = reversals.sort((a, b) => place(a) - place(b)).map(([time, reflection, ...names]) => [time, reflection, ...names.map(groupCell)]);
  return [
    para("Antiunitary time reversal, and reflection through a bond, are each not required (none), or keep G, or invert it."),
    listing("reversals", ["time reversal", "reflection", "total", "strong", "thetas"], rows, row ? place(waysOf(row)) : -1),
    note("Total counts translation as a symmetry. Strong is what is left when translation is broken. "
      + "Thetas are the θ, or commutators of the symmetry at an edge, that such a chain can have."),
    note("For a row's generating phases and their IDs: ", command(classifyCommand(pair.name, pair.rank, { section: "reversals", row }))),
  ];
}

async function planeSection(pair, parameters) {
  const layers = atlas.planes[`${pair.name}.r${pair.rank}`];
  const text = command(classifyCommand(pair.name, pair.rank, { section: "planes" }));
  if (!layers) return para("The database does not have this pair in two dimensions. ", pastLimit(pair.factors, pair.rank, true) || ["To compute it, run ", text]);
  const { shown, start, pager } = paged(await planeGeneratorsOf(pair), 12, parameters, "planes");
  const card = ([id, order, translated, action], n) => html("div", { class: "card" },
    html("h3", {}, link({ phase: id }, idCode(id))),
    note(`Generator ${start + n}: order ${order}, and ${translated} with translation`),
    para("S/2π = ∫ ", action.split(" + ").map((term, k) => [k > 0 && " + ", html("span", { class: "term" }, term)])));
  return [
    para("The phases on the square lattice within group cohomology, with the moments in x and y of total degree up to r."),
    listing("planes", ["total", "strong", "chains", "charges"], [layers.map(groupCell)]),
    note("Total counts both translations as symmetries. Strong is what is left when they are broken. Chains are stacks of chains, "
      + "and charges are per site. The total need not be the product of the other three."),
    shown.length > 0 && para("These generate the strong phases. Each has the response exp(iS), where Ai(k,l) is the gauge field of the moment (k,l) of G's factor i."),
    pager,
    html("div", { id: "plane-generators", class: "cards" }, shown.map(card)),
    note(shown.length || layers[1] === "Z1" ? "On the command line: " : "Their generating phases are too many for this page. For more, run ", text),
  ];
}
