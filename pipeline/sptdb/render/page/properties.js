// What a phase is, and its relatives, in exact integers.

const lcm = (numbers) => numbers.reduce((a, b) => (a / gcd(a, b)) * b, 1n);
const phaseOrder = (pair, label) => lcm(pair.generators.map(({ order }, p) => order / gcd(label[p], order)));
const conjugateOf = (pair, label) => pair.generators.map(({ order }, p) => mod(-label[p], order));

// √(|A| / |radical|), and that quotient is as large as the span of θ's rows.
function edgeDegeneracy(pair, theta) {
  const modulus = exponentOf(pair);
  let [rows, span] = [theta, 1n];
  while (rows[0].length) {
    // Euclid's algorithm on the first column. Starting from the modulus spares us factoring it.
    let pivot = rows[0].map((_, q) => (q ? 0n : modulus));
    rows = rows.map((row) => {
      while (row[0]) {
        const times = pivot[0] / row[0];
        [pivot, row] = [row, pivot.map((n, q) => mod(n - times * row[q], modulus))];
      }
      return row.slice(1);
    });
    span *= modulus / pivot[0];
  }
  let root = span;
  while (root * root > span) root = (root + span / root) / 2n;
  return root;
}

// The label of θ(f·, f·) at a rank. `image(i, k)` is f of one moment, as terms [factor, rank, power].
function pulledBack(pair, theta, image, rank = pair.rank) {
  const [modulus, size] = [exponentOf(pair), pair.rank + 1];
  const { generators } = rank === pair.rank ? pair : pairOf(pair.name, rank);
  return generators.map(({ i, j, a, order }) => {
    let sum = 0n;
    for (const [g, k, m] of image(i, a)) {
      for (const [h, l, n] of image(j, rank)) sum += m * n * theta[g * size + k][h * size + l];
    }
    return mod(sum, modulus) / (modulus / order);
  });
}

const restrictionOf = (pair, theta) => pulledBack(pair, theta, (i, k) => [[i, k, 1n]], pair.rank - 1);

// −θ(R·, R·), where R sends the moment k > 0 to Σ_l (−1)^l binom(k−1, l−1) times the moment l.
function mirrorOf(pair, theta) {
  function reflected(i, k) {
    const terms = [k ? [i, 1, -1n] : [i, 0, 1n]];
    for (let l = 1; l < k; l++) terms.push([i, l + 1, (-terms.at(-1)[2] * BigInt(k - l)) / BigInt(l)]);
    return terms;
  }
  return conjugateOf(pair, pulledBack(pair, theta, reflected));
}

// These bound the walk through an orbit to a moment, and keep its numbers exact as doubles.
const WALK = { modulus: 4096n, generators: 64, entries: 2.5e6 };

function unitGenerators(modulus) {
  const [found, reached] = [[], new Set([1n])];
  for (let unit = 2n; unit < modulus; unit++) {
    if (reached.has(unit) || gcd(unit, modulus) > 1n) continue;
    found.push(unit);
    for (const n of reached) reached.add((n * unit) % modulus);
  }
  return found;
}

// Each [s, t, c] sends g_s to g_s g_t^c. Together they do all that Aut(G) does modulo `modulus`:
// as each factor divides the next, commutators of the moves between neighbours give the others.
const relabellings = (factors, modulus) => factors.flatMap((n, s) => [
  ...unitGenerators(gcd(n, modulus)).map((unit) => [s, s, unit - 1n]),
  ...(s ? [[s, s - 1, 1n], [s - 1, s, n / factors[s - 1]]] : []),
]);

// The least label that relabelling G reaches, and how many it reaches. Null if the walk is too long.
function orbitOf(pair, label) {
  if (!label.some(Boolean)) return { least: label, size: 1 };
  const modulus = lcm(pair.generators.map(({ order }) => order));
  if (modulus > WALK.modulus || label.length > WALK.generators) return null;
  const orders = pair.generators.map(({ order }) => Number(order));
  const thetas = label.map((_, p) => numeratorsOf(pair, label.map((_, q) => BigInt(p === q))));
  // A move is linear in the label: for each new entry, its terms [old position, coefficient].
  const moves = relabellings(pair.factors, modulus).map(([s, t, c]) => {
    const images = thetas.map((theta) => pulledBack(pair, theta, (i, k) => [[i, k, 1n], [t, k, i === s ? c : 0n]]));
    return orders.map((_, q) => images.map((image, p) => [p, Number(image[q])]).filter(([, n]) => n));
  });
  // One character for each entry, so that labels sort as text does.
  const seen = new Set([String.fromCharCode(...label.map(Number))]);
  for (const text of seen) {
    if (seen.size * moves.length * label.length > WALK.entries) return null;
    const entry = (terms, q) => terms.reduce((sum, term) => sum + text.charCodeAt(term[0]) * term[1], 0) % orders[q];
    for (const move of moves) seen.add(String.fromCharCode(...move.map(entry)));
  }
  const least = [...seen].reduce((a, b) => (a < b ? a : b));
  return { least: [...least].map((c) => BigInt(c.charCodeAt(0))), size: seen.size };
}
