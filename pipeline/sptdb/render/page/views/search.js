// From what a reader types to a view, or to what to do instead.

const problem = (heading, ...text) => [title(heading), html("p", { role: "alert" }, text), para(link({}, "All groups"))];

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
