// The catalog's data, as database/building/page_data.py lays it out. Large integers travel as text.

const packed = JSON.parse(document.getElementById("data").textContent);

function unpack(name) {
  const text = atob(packed[name]);
  const bytes = new Uint8Array(text.length).map((_, n) => text.charCodeAt(n));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

const atlas = JSON.parse(await unpack("index"));
const ranks = range(atlas.parameters.max_rank + 1);
const groups = new Map(atlas.groups.map(([name, order, rows]) => [name, { name, order, rows }]));

function pairOf(name, rank) {
  const row = ranks.includes(rank) && groups.get(name)?.rows.split("\n")[rank];
  if (!row) return null;
  const [structure, size, period, numerator, denominator, fractional, closed, direct, orbits, counted, listed] =
    row.split("|");
  const generators = listed.split(";").filter(Boolean).map((text) => {
    const [i, j, a, order] = text.split(",");
    const key = `${rank},${i === j},${a}`;
    return { i: i - 1, j: j - 1, a: Number(a), order: BigInt(order), key, name: atlas.names[`${rank},${a}`] };
  });
  const factors = name.slice(1).split("xZ").map(BigInt);
  const check = { numerator, denominator, fractional, closed, direct };
  return { name, rank, factors, structure, size, period, check, orbitsListed: orbits === "true", isCounted: counted === "true", generators };
}

// The rows of a stored template: [k, l, coefficient] for θ, and [distance, coupling] for a model.
const template = (kind, generator) =>
  atlas[kind][generator.key].split(";").map((row) => row.split(",").map(BigInt));

// The page holds the shorter lists of orbits, with a line for each orbit.
const hasOrbits = (pair) => Object.hasOwn(packed, `${pair.name}.r${pair.rank}`);
const orbitsOf = async (pair) => (await unpack(`${pair.name}.r${pair.rank}`)).split(";");

// [ID, order, order with translation, action] for each generating phase of the plane that the page holds.
async function planeGeneratorsOf(pair) {
  const name = `${pair.name}.r${pair.rank}.d2`;
  return Object.hasOwn(packed, name) ? (await unpack(name)).split("\n").map((line) => line.split("|")) : [];
}

// G's primes, and [ring length, number of different responses] for each divisor of the response period, ascending.
async function ringsOf(pair) {
  const { parts, parts_of } = JSON.parse(await unpack("rings"));
  const own = parts_of[pair.name].map((place) => parts[place]);
  let rings = [[1n, 1n]];
  for (const [prime, counts] of own) {
    rings = counts[pair.rank].flatMap((count, k) =>
      rings.map(([length, responses]) => [length * BigInt(prime) ** BigInt(k), responses * BigInt(count)]));
  }
  return { primes: own.map(([prime]) => BigInt(prime)), rings: rings.sort(([a], [b]) => Number(a - b)) };
}

// A product of stored groups, each with the factor for trivial G, which counts once. The first holds G's whole 2-part.
function reversalProduct(names) {
  const [first, ...odd] = names.map((name) => runs(name).flatMap(([n, count]) => Array(count).fill(BigInt(n))).reverse());
  const times = (a, b) => range(Math.max(a.length, b.length)).map((k) => (a[k] ?? 1n) * (b[k] ?? 1n));
  const factors = odd.map((own) => own.map((n) => (n % 2n ? n : n / 2n))).reduce(times, first);
  return spelled(factors.filter((n) => n > 1n).reverse());
}

// The counts and the reversals, multiplied over G's p-parts. `degeneracies` is empty if the page does not hold them.
async function resultsOf(pair) {
  const texts = await Promise.all(JSON.parse(await unpack("sources"))[pair.name].map(unpack));
  const parts = texts.map((text) => text.split("\n")[pair.rank].split("|"));
  const tables = (n) => parts.map((part) => part[n].split(";").filter(Boolean).map((row) => row.split(",")));
  const [extending, symmetric] = [0, 1].map((n) => parts.reduce((product, part) => product * BigInt(part[n]), 1n));
  const choices = tables(2);
  const reversals = choices[0].map(([time, reflection], row) =>
    [time, reflection, ...[2, 3, 4].map((n) => reversalProduct(choices.map((own) => own[row][n])))]);
  const times = (found, own) => found.flatMap(([d, m]) => own.map(([e, n]) => [d * BigInt(e), m * BigInt(n)]));
  const degeneracies = pair.isCounted ? tables(3).reduce(times, [[1n, 1n]]).sort(([a], [b]) => Number(a - b)) : [];
  return { extending, symmetric, reversals, degeneracies };
}
