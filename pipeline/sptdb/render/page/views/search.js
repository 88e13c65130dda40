// From what a reader types to a view, or to what to do instead.

// The grammar of theory/ids.py.
const ID_START = new RegExp(String.raw`^${spellings.ids[0]}\.\S`, "is");
const ID = new RegExp(`^${spellings.ids[1]}$`, "i");

const problem = (heading, ...text) => [title(heading), html("p", { role: "alert" }, text), para(link({}, "All groups"))];

// A view has one link. Any other way to it, such as a search, gives up its place in the history to that link.
function atOwnLink(parameters, build) {
  if (address(parameters) === address(parametersOf(location))) return build(parameters);
  delete view.dataset.shows; // it is built anew, even if it is the view on show
  location.replace(address(parameters));
}

// What a link keeps as `typed`: the factors, if they are not those of the group's name.
const otherFactors = (factors) => (spelled(factors) === groupName(factors) ? undefined : spelled(factors));

function searchView(typed) {
  const text = without(IGNORED, typed);
  if (!text) return atOwnLink({}, homeView);
  // "Z4 dipole" is a pair, and "Z4 dipole chain" a name. Where no chain has that name, it is the pair too.
  if (typedFactors(typedPair(text).group)) return groupView(typedPair(text), typed);
  const [factors, words] = groupAndWords(text);
  const matches = namesMatching(factors, words);
  const [id, name] = matches[0] ?? [];
  // On other factors than a name's own, the same words could mean another phase. So it is listed, and not opened.
  const own = id && (name.match(NAME_S_GROUP)?.[0] ?? id.split(".")[0]);
  const isOne = id && matches.every(([other]) => other === id) && (!factors || spelled(factors) === own);
  if (isOne) return phaseView(id, { phase: id, typed: otherFactors(typedFactors(own)) });
  if (id) return namesView(`Named phases that match ${quoted(typed)}`, matches);
  return ID_START.test(unwrapped(text)) ? phaseView(typed) : groupView(typedPair(without(FILLERS, typed)), typed);
}

// G × Z2^T is no group of this page, but a row in the results of G.
function reversalView(factors, rank, typed) {
  const group = groupName(factors);
  if (!pairOf(group, rank ?? 0)) return outside(factors, rank, `sptdb classify ${group} --rank ${rank ?? 2} --time-reversal keeps`);
  const links = (rank === null ? ranks : [rank]).map((r) => [r && rank === null ? ", " : " ", link({ group, rank: r, typed: otherFactors(factors.filter((n) => n > 1n)), section: "reversals" }, `rank\u00a0${r}`)]);
  return problem("With time reversal", `${quoted(typed)} is ${group} with a time reversal that keeps it: see the row “keeps, none” at`, links, ".");
}

function notUnderstood(typed, advice) {
  const example = (search) => link({ search }, search);
  return problem("Not understood", advice ? `Cannot use ${quoted(typed)}. ${advice}` : `Nothing here matches ${quoted(typed)}.`,
    " Give a finite abelian group, such as ", example("Z2xZ4"), " or ", example("Z4xZ6 rank 2"),
    "; a phase ID, such as ", example("Z2xZ4.r2.0-1-0-0-1"), "; or one of the ", link({ names: "" }, "named phases"), ".");
}

// A group as typed: its pair if a rank is given, and else all its ranks.
function groupView(parameters, asked = [parameters.group, parameters.rank].filter(Boolean).join(" rank ")) {
  if (!/^\d*$/.test(parameters.rank ?? "")) return notUnderstood(asked, "A rank is a whole number, 0 or more.");
  const rank = parameters.rank ? Number(parameters.rank) : null;
  const [factors, unitary] = [typedFactors(parameters.group), besideTimeReversal(parameters.group)];
  if (!factors) return unitary ? reversalView(unitary, rank, asked) : notUnderstood(asked, groupAdvice(unwrapped(parameters.group)));
  const group = groupName(factors);
  if (!pairOf(group, rank ?? 0)) return outside(factors, rank);
  return atOwnLink({ ...parameters, group, rank: rank?.toString(), typed: otherFactors(factors) ?? parameters.typed }, rank === null ? ranksView : pairView);
}

function ranksView({ group, typed }) {
  const rows = ranks.map((r) => pairOf(group, r)).map(({ rank, structure, size }) => [
    link({ group, rank, typed }, `rank ${rank}`), math(mathGroup(structure)), grouped(size),
  ]);
  return [
    title(math(mathGroup(group))),
    groupName(typedFactors(typed ?? "") ?? []) === group && typed && para(`${typed} is the group ${group}. IDs and labels here refer to the factors of ${group}.`),
    para("A chain conserves this group's multipole moments up to rank r: 1 for dipoles, 2 for quadrupoles. Each row gives the group ",
      math(mathC(mi("r"))), " that its phases form under stacking, and their number, counting the trivial one. Choose a rank to see them."),
    listing("ranks", [math(mi("r")), math(mathC(mi("r"))), "phases"], rows),
  ];
}

// The rules of readers/text/phases.py: a phase has one ID, so no other spelling is converted.
function phaseView(typed, parameters = {}) {
  const match = unwrapped(without(IGNORED, typed)).match(ID)?.groups;
  const factors = match && typedFactors(match.group);
  const wrong = (cause, ...more) => problem("Not a phase ID", `${quoted(typed)} ${cause}.`, more);
  const signs = factors ? signsOf(match) : "";
  if (!factors || match.rank < 0 || (match.plane && signs)) return wrong("is not of the form Z2xZ4.r2.0-1-0-0-1", " ", groupAdvice(match?.group ?? ""));
  const [name, rank, entries] = [groupName(factors), Number(match.rank), match.entries.split("-").map(BigInt)];
  const id = `${name}.r${rank}${match.plane ? ".d2" : ""}.${entries.join("-")}${signs}`;
  if (pastLimit(factors, rank)) return outside(factors, rank);
  const orders = labelOrders(factors, rank);
  const fits = orders.length ? entries.length === orders.length : entries.join() === "0";
  const isPlain = !match.plane && !signs;
  const instead = fits && isPlain && [" For that label, run ", command(`sptdb phase ${spelled(factors)} --rank ${rank} --label ${entries}`), link({ about: "" }, "How to get sptdb")];
  if (match.group.toLowerCase().replaceAll("×", "x") !== name.toLowerCase()) return wrong(`names a group that IDs call ${name}`, instead);
  if (!match.plane) {
    if (!fits) return wrong(orders.length ? `must have ${plural(orders.length, "entry", "entries")} in its label` : "must have the label 0");
    const over = orders.findIndex((order, p) => entries[p] >= order);
    if (over >= 0) return wrong(`has the entry ${entries[over]}, which must be below ${orders[over]}`, instead);
  }
  const pair = pairOf(name, rank);
  if (!pair) return outside(factors, rank, `sptdb phase ${id}`);
  if (!isPlain) return atOwnLink({ phase: id }, () => pairView({ group: name, rank: String(rank) }, notHeld(id, match)));
  const label = entries.slice(0, orders.length);
  return atOwnLink({ ...parameters, phase: phaseId(pair, label) }, (own) => phaseDetails(pair, label, own));
}

// The parts of an ID that follow its θ.
const signsOf = ({ time_reversal, reflection, commutator }) =>
  Object.entries({ T: time_reversal, R: reflection, TR: commutator }).map(([mark, own]) => (own ? `.${mark}${own.toLowerCase()}` : "")).join("");

// Only a solver can tell whether a phase has such signs or levels, so the page does not say that one does.
function notHeld(id, { plane, time_reversal, reflection }) {
  const reversals = [time_reversal && "time reversal", reflection && "a reflection"].filter(Boolean).join(" and ");
  return html("div", { id: "not-held", class: "warning" },
    html("p", { role: "alert" }, html("code", {}, id), ` has the form of the ID of a phase ${plane ? "in two dimensions" : `with ${reversals || "reversals"}`}. `,
      "This page does not hold those. Below is its pair, whose listed phases are those of a chain with no reversal."),
    para("To check the ID and describe its phase, run ", command(`sptdb phase ${id}`), link({ about: "" }, "How to get sptdb")));
}

function pastLimit(factors, rank) {
  if (rank > limits.MAX_RANK) return `sptdb stops at rank ${limits.MAX_RANK}.`;
  const order = factors.reduce((product, n) => product * n);
  return order > 10n ** BigInt(limits.MAX_ORDER_DIGITS) && `sptdb stops at groups of order 10^${limits.MAX_ORDER_DIGITS}.`;
}

// Without a rank, the whole group is outside.
function outside(factors, rank, text = `sptdb classify ${spelled(factors)} --rank ${rank ?? 2}`) {
  const limit = pastLimit(factors, rank);
  const what = groupName(factors) + (rank === null || rank > limits.MAX_RANK ? "" : ` at rank ${rank}`);
  return [
    title("Outside this page"),
    html("p", { role: "alert" }, rank > limits.MAX_RANK ? "That rank" : what, " is not in this page's range. ", pageRange()),
    limit ? para(limit) : [para("To compute it, run ", command(text)), gettingSection()],
    para(link({}, "All groups")),
  ];
}
