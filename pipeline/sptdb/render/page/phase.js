// A phase as a sum of stored generators, in exact integers.

const mod = (n, d) => ((n % d) + d) % d;
const signed = (n, d) => (2n * mod(n, d) > d ? mod(n, d) - d : mod(n, d));
const turns = (n, d) => (n % d ? `${mod(n, d) / gcd(mod(n, d), d)}/${d / gcd(mod(n, d), d)}` : "0");
const phaseId = (pair, label) => `${pair.name}.r${pair.rank}.${label.join("-") || "0"}`;

const exponentOf = (pair) => pair.factors.at(-1);

// θ in units of 1/exponent turns.
function numeratorsOf(pair, label) {
  const [size, modulus] = [pair.rank + 1, exponentOf(pair)];
  const sums = range(size * pair.factors.length).map((_, p, all) => all.map(() => 0n));
  pair.generators.forEach((generator, position) => {
    const weight = label[position] * (modulus / generator.order);
    if (!weight) return;
    for (const [k, l, c] of template("thetas", generator)) {
      const [p, q] = [generator.i * size + Number(k), generator.j * size + Number(l)];
      sums[p][q] += weight * c;
      if (generator.i < generator.j) sums[q][p] -= weight * c;
    }
  });
  return sums.map((row) => row.map((n) => mod(n, modulus)));
}

// For each factor, its stabilizer as letters {kind, factor, site, power} in the order written.
// Z's that cancel round the X leave a sign, and the X is then `negative`.
function stabilizersOf(pair, label) {
  const { factors } = pair;
  const fields = factors.map(() => new Map());
  function add(i, factor, site, power) {
    const key = Number(site) * factors.length + factor;
    const before = fields[i].get(key)?.power ?? 0n;
    fields[i].set(key, { kind: "Z", factor, site: Number(site), power: signed(before + power, factors[factor]) });
  }
  pair.generators.forEach((generator, position) => {
    const { i, j, order } = generator;
    for (const [distance, c] of template("couplings", generator)) {
      const n = label[position] * c;
      // The on-site power is even, and half of it stands on each side of the X.
      add(i, j, distance, i === j && !distance ? n / 2n : n * (factors[j] / order));
      if (i < j) add(j, i, -distance, n * (factors[i] / order));
    }
  });
  return fields.map((field, i) => {
    const negative = 2n * (field.get(i)?.power ?? 0n) === factors[i];
    if (negative) field.delete(i);
    const clocks = [...field].filter(([, z]) => z.power).sort(([a], [b]) => a - b);
    const side = (test) => clocks.filter(([key]) => test(key)).map(([, z]) => z);
    return [...side((key) => key <= i), { kind: "X", factor: i, site: 0, power: 1n, negative }, ...side((key) => key >= i)];
  });
}

const siteName = (site) => (site ? `x${site > 0 ? "+" : ""}${site}` : "x");

const isNegative = (word) => word.some((letter) => letter.negative);

const pauliString = (word, numbered) =>
  (isNegative(word) ? "-" : "") + word.map((w) => `${w.kind}${numbered ? w.factor + 1 : ""}[${w.site}]${w.power === 1n ? "" : `^${w.power}`}`).join(" ");
