// From what a reader types to a view, or to what to do instead.

// The grammar of theory/ids.py.
const ID_START = new RegExp(String.raw`^${spellings.ids[0]}\.\S`, "is");
const ID = new RegExp(`^${spellings.ids[1]}$`, "i");

// A view has one link. Any other way to it, such as a search, gives up its place in the history to that link.
function atOwnLink(parameters, build) {
  if (address(parameters) === address(parametersOf(location))) return build(parameters);
  delete view.dataset.shows; // it is built anew, even if it is the view on show
  location.replace(address(parameters));
}

// What a link keeps as `typed`: the factors, if they are not those of the group's name.
const otherFactors = (factors) => (spelled(factors) === groupName(factors) ? undefined : spelled(factors));

// The link to the group or pair that a search holds.
const heldLink = ({ factors, rank, section, row }) =>
  ({ group: groupName(factors), rank: /^\d+$/.test(rank) ? rank : undefined, typed: otherFactors(factors), section, row });

function heldPair(held) {
  const own = heldLink(held);
  const pair = pairOf(own.group, Number(own.rank));
  const what = own.section === "planes" ? " in two dimensions" : own.row ? ` with ${reversalWords(own.row)}` : "";
  if (what && !own.rank) return para(`${own.group}${what}, at rank`, ranks.map((rank) => [rank ? ", " : " ", link({ ...own, rank }, rank)]), ".");
  return para(link(own, own.group, own.rank ? ` at rank ${own.rank}` : !what && " at every rank", what), pair && !what && ` has ${plural(pair.size, "phase")}`, ".");
}

// Whatever else an answer says, it links to the group that the text holds.
function answer(heading, held, ...content) {
  return [title(heading), held.factors && html("div", { id: "held" }, heldPair(held)), content, para(link({}, "All groups"), " · ", link({ names: "" }, "All named phases"))];
}

// An ID without the words round it, and without the spaces that a line's end leaves. Those must not join two numbers.
const idIn = (typed) => unwrapped(typed.replace(/^(\s*[a-z]{2,}:?\s)+|(\s[a-z]{2,})*[?!]?$/gi, "")).replace(/(?<![\d\s])\s+|\s+(?![\d\s])/g, "");

// A view opens at once only if every word is understood. Otherwise the answer says which were not.
function searchView(typed) {
  const pasted = typed.match(/(?:^\W*|html)(#.*)/s)?.[1].replace(/\s/g, "");
  if (pasted) return atOwnLink(parametersOf({ hash: pasted }), () => answer("Not understood", {}));
  if (ID_START.test(idIn(typed))) return phaseView(typed);
  const held = understood(typed);
  const { factors, rank, section, moments, words, isDoubtful } = held;
  const isRank = /^\d*$/.test(rank ?? "");
  // "Z4 dipole" is a pair, and "Z4 dipole chain" a name. Where no chain has that name, it is the pair too.
  const isName = !factors || words.length || (!section && /chain|state|model/i.test(typed));
  const matches = isName ? namesMatching(factors ? `${groupName(factors)}.${rank ? `r${rank}.` : ""}` : "", [...moments, ...words]) : [];
  const { named: [id, name] = [], lacks = words } = matches[0] ?? {};
  const unused = words.filter((word) => lacks.includes(word));
  // On other factors than a name's own, the same words could mean another phase. So it is listed, and not opened.
  const own = id && typedFactors(name.match(NAME_S_GROUP)?.[0] ?? id.split(".")[0]);
  const isOne = id && !section && !lacks.length && matches.every(({ named }) => named[0] === id) && (factors ? spelled(factors) === spelled(own) : !RANK.test(typed));
  if (isOne) return phaseView(id, { phase: id, typed: otherFactors(own) });
  if (factors && isRank && !isDoubtful && !id && !unused.length && (rank || !section)) return groupView({ ...heldLink(held), group: spelled(factors) });
  const numbered = typed.replace(/(?<=(?<![a-wy])[zℤ][_{}/(]*)[nmkpqₙ](?![a-wy])/gi, "3");
  const advice = !isRank ? "A rank is a whole number, 0 or more."
    : isDoubtful ? "Put in brackets all that ⋊ inverts. If that is only part of G, sptdb's --time-reversal takes a word for each factor."
    : numbered === typed ? groupAdvice(unwrapped(held.rest.replaceAll(" | ", " ")))
    : ["Give a number for the order, as in ", link({ search: numbered }, numbered), ". For formulas in N, run ", command("sptdb table ZN ZNxZM")];
  const isFound = factors || (id && !advice);
  const fault = advice ? `Cannot use ${quoted(typed)}. ` : !isFound ? `Nothing here matches ${quoted(typed)}. `
    : unused.length > 0 && `Of ${quoted(typed)}, this answer leaves out ${quoted(unused.join(" "))}.`;
  const example = (search) => link({ search }, search);
  return answer(isFound ? `Results for ${quoted(typed)}` : "Not understood", held, fault && alarm(fault, advice),
    id && isFound && [para("Of the named phases, which are chains with no reversal, these come closest."), namesBySource(matches.map(({ named }) => named))],
    !isFound && para("Give a finite abelian group, such as ", example("Z2xZ4"), ", ", example("Z4xZ6 rank 2"), ", ", example("Z2 dipole 2D"), " or ",
      example("Z4 dipole reflection"), "; a phase ID, such as ", example("Z2xZ4.r2.0-1-0-0-1"), "; or a phase's name."));
}

// A group as typed: its pair if a rank is given, and else all its ranks.
function groupView(parameters) {
  const factors = typedFactors(parameters.group);
  if (!factors || !/^\d*$/.test(parameters.rank ?? "")) return searchView([parameters.group, parameters.rank].filter(Boolean).join(" rank "));
  const [group, rank] = [groupName(factors), parameters.rank ? Number(parameters.rank) : null];
  if (!pairOf(group, rank ?? 0)) return outside(factors, rank, classifyCommand(spelled(factors), rank ?? 2, parameters), parameters.section === "planes");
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
  const match = idIn(typed).match(ID)?.groups;
  const factors = match && typedFactors(match.group);
  const wrong = (cause, ...more) => answer("Not a phase ID", understood(typed.replace(/\.d2/i, " 2D ")), alarm(`${quoted(typed)} ${cause}.`, more));
  const signs = factors ? signsOf(match) : "";
  if (!factors || match.rank < 0 || (match.plane && signs)) return wrong("is not of the form Z2xZ4.r2.0-1-0-0-1", " ", groupAdvice(match?.group ?? ""));
  const [name, rank, entries] = [groupName(factors), Number(match.rank), match.entries.split("-").map(BigInt)];
  const id = `${name}.r${rank}${match.plane ? ".d2" : ""}.${entries.join("-")}${signs}`;
  if (pastLimit(factors, rank, match.plane)) return outside(factors, rank, null, match.plane);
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
  if (!pair) return outside(factors, rank, `sptdb phase ${id}`, match.plane);
  if (!isPlain) return atOwnLink({ phase: id }, async () => pairView({ group: name, rank: String(rank) }, await idNotice(pair, id, match)));
  const label = entries.slice(0, orders.length);
  return atOwnLink({ ...parameters, phase: phaseId(pair, label) }, (own) => phaseDetails(pair, label, own));
}

// The parts of an ID that follow its θ.
const signsOf = ({ time_reversal, reflection, commutator }) =>
  Object.entries({ T: time_reversal, R: reflection, TR: commutator }).map(([mark, own]) => (own ? `.${mark}${own.toLowerCase()}` : "")).join("");

// Only a solver can tell whether a phase has such signs or levels, so the page says that one does only if it is stored.
async function idNotice(pair, id, { plane, time_reversal, reflection }) {
  const [, order, , action] = (await planeGeneratorsOf(pair)).find(([own]) => own === id) ?? [];
  const reversals = [time_reversal && "time reversal", reflection && "a reflection"].filter(Boolean).join(" and ");
  const kind = plane ? "in two dimensions" : `with ${reversals || "reversals"}`;
  return html("div", { id: "not-held", class: "warning" },
    alarm(idCode(id), order ? ` is a generating phase ${kind}, of order ${order}, with S/2π = ∫ ${action}. ` : ` has the form of the ID of a phase ${kind}. `,
      "Below is its pair, which starts with the phases of a chain with no reversal, and goes on to those ",
      link({ group: pair.name, rank: pair.rank, section: plane ? "planes" : "reversals" }, kind), `. They are ${OWN}`),
    para(order ? "To describe it, run " : "To check the ID and describe its phase, run ", command(`sptdb phase ${id}`), link({ about: "" }, "How to get sptdb")));
}

function pastLimit(factors, rank, isPlane = false) {
  // The cells of the largest piece, as in theory/cohomology/planes.py.
  const moments = ((rank + 1) * (rank + 2)) / 2;
  const cells = moments * (moments + 1) * (groupName(factors).includes("x") ? moments : (moments + 2) / 6);
  if (isPlane && cells > limits.MAX_PLANE_CELLS) return "In two dimensions, sptdb stops at rank 5 if G is cyclic, and else at rank 3.";
  if (rank > limits.MAX_RANK) return `sptdb stops at rank ${limits.MAX_RANK}.`;
  const order = factors.reduce((product, n) => product * n);
  return order > 10n ** BigInt(limits.MAX_ORDER_DIGITS) && `sptdb stops at groups of order 10^${limits.MAX_ORDER_DIGITS}.`;
}

// Without a rank, the whole group is outside.
function outside(factors, rank, text, isPlane) {
  const limit = pastLimit(factors, rank, isPlane);
  const what = groupName(factors) + (rank === null || rank > limits.MAX_RANK ? "" : ` at rank ${rank}`);
  return [
    title("Outside this page"),
    alarm(rank > limits.MAX_RANK ? "That rank" : what, " is not in this page's range. ", pageRange()),
    limit ? para(limit) : [para("To compute it, run ", command(text)), gettingSection()],
    para(link({}, "All groups")),
  ];
}
