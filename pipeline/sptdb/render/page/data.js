// The catalog's data, as database/building/page_data.py lays it out. Large integers travel as text.

const packed = JSON.parse(document.getElementById("data").textContent);

function unpack(name) {
  const text = atob(packed[name]);
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

const atlas = JSON.parse(await unpack("index"));
const ranks = range(atlas.parameters.max_rank + 1);
const groups = new Map(atlas.groups.map(([name, order, rows]) => [name, { name, order, rows }]));

function pairOf(name, rank) {
  const row = ranks.includes(rank) && groups.get(name)?.rows.split("\n")[rank];
  if (!row) return null;
  const [structure, size, period, numerator, denominator, fractional, closed, direct, orbits, listed] =
    row.split("|");
  const generators = listed.split(";").filter(Boolean).map((text) => {
    const [i, j, a, order] = text.split(",");
    const key = `${rank},${i === j},${a}`;
    return { i: i - 1, j: j - 1, a: Number(a), order: BigInt(order), key, name: atlas.names[`${rank},${a}`] };
  });
  const factors = name.slice(1).split("xZ").map(BigInt);
  const check = { numerator, denominator, fractional, closed, direct };
  return { name, rank, factors, structure, size, period, check, orbitsListed: orbits === "true", generators };
}

// The rows of a stored template: [k, l, coefficient] for θ, and [distance, coupling] for a model.
const template = (kind, generator) =>
  atlas[kind][generator.key].split(";").map((row) => row.split(",").map(BigInt));

// One line for each orbit, or null if the page does not hold them.
async function orbitsOf(pair) {
  const name = `${pair.name}.r${pair.rank}`;
  return Object.hasOwn(packed, name) ? (await unpack(name)).split(";") : null;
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
