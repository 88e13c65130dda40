// Naming a group, by the tables of readers/text/groups.py.

const compiled = (table, flags) => table.map(([pattern, text]) => [new RegExp(pattern, flags), text]);
const REWRITES = compiled(spellings.rewrites, "gu");

const gcd = (a, b) => (b ? gcd(b, a % b) : a);
const copies = (power) => (/^([1-9]\d?)?$/.test(power ?? "") ? Number(power || 1) : 0);

function plainGroup(typed) {
  let text = typed
    .slice(0, 2000)
    .replace(/[⁰¹²³⁴-⁹]+/g, (digits) => `^{${digits.normalize("NFKD")}}`)
    .replace(/[₀-₉]+/g, (digits) => `_{${digits.normalize("NFKD")}}`)
    .toLowerCase();
  for (const [pattern, replacement] of REWRITES) text = text.replace(pattern, replacement);
  return text;
}

// Python's advice on time reversal names a flag.
const MISTAKES = spellings.mistakes.map(([pattern, cause]) =>
  [pattern, ["z2^t", "z4^t", "z3⋊z2^t"].some((typed) => new RegExp(pattern, "u").test(typed)) ? "T marks time reversal, which this page has only as one factor Z2^T, as in Z4xZ2^T or Z3⋊Z2^T" : cause]);

function groupAdvice(text) {
  const typed = text.replace(/(?<![\\\w])[a-y][a-z]+\b(?!\s*[(_{^])/gi, ""); // plain words: "unknown" is not U(N)
  const bare = typed.normalize("NFKC").replace(/\\times|×/g, "x").replace(/\\math[a-z]+|[\s_{}$]/g, "");
  const cause = (causes, text) => compiled(causes, "iu").find(([pattern]) => pattern.test(text))?.[1];
  const found = cause(MISTAKES, plainGroup(typed)) ?? cause(spellings.kinds, bare);
  return found ? `${found[0].toUpperCase()}${found.slice(1)}.` : "";
}

// An ID without what comes along when it is pasted, as in readers/text/phases.py.
function unwrapped(pasted) {
  const text = pasted
    .replace(/[\u200b-\u200f\u2060\ufeff]|\\allowbreak(\{\}| )?/g, "")
    .replace(/[−–‐‑]/g, "-")
    .replace(/^([\s([{$"'`“‘„«]|\\(texttt|mathtt|text)\{|\\\()*/, "");
  const reversed = (forwards) => [...forwards].reverse().join("");
  return reversed(reversed(text).replace(/^[.,;]?((\)\\|[\s)\]}$"'`”’“»])[.,;]?)*/, ""));
}

// Users' text in a message, with a code point for each character that cannot be seen.
function quoted(typed) {
  const point = (c) => `<U+${c.codePointAt(0).toString(16).toUpperCase().padStart(4, "0")}>`;
  return `“${typed.replace(/(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]/gu, point)}”`;
}

// The cyclic factors as typed, or null.
function typedFactors(typed) {
  if (typed.length > 2000) return null;
  let text = plainGroup(typed);
  if (/^(\d+(x\d+)*|\(\d+(x\d+)*x?\))$/.test(text)) text = `z${text.match(/\d+/g).join("xz")}`;
  const bracket = /(^|[x(])\(([^()]+)\)(?:\^(\d+))?(?=$|[x)])/;
  while (bracket.test(text) && text.length < 20000) {
    text = text.replace(bracket, (_, head, inside, n) => head + Array(copies(n)).fill(inside).join("x"));
  }
  const factors = [];
  for (const piece of text.split("x")) {
    const match = piece.match(/^z(?:([1-9]\d*)|<([1-9]\d{0,30})\^(0|[1-9]\d{0,2})>)(?:\^(\d+))?$/);
    if (!match || !copies(match[4])) return null;
    factors.push(...Array(copies(match[4])).fill(BigInt(match[1] ?? match[2]) ** BigInt(match[3] ?? 1)));
  }
  return factors.length <= 64 ? factors : null;
}

const spelled = (factors) => factors.map((n) => `Z${n}`).join("x") || "Z1";

// The database's name of the group: its ascending invariant factors.
function groupName(factors) {
  const chain = [...factors];
  for (const i of range(chain.length)) {
    for (let j = i + 1; j < chain.length; j++) {
      const common = gcd(chain[i], chain[j]);
      [chain[i], chain[j]] = [common, (chain[i] / common) * chain[j]];
    }
  }
  return spelled(chain.filter((n) => n > 1n));
}

// The order of each entry of a label, for any factors, as in theory/multipoles/labels.py.
const labelOrders = (factors, rank) =>
  factors.flatMap((n, i) => factors.slice(i).flatMap((m, k) => Array(k ? rank + 1 : Math.ceil(rank / 2)).fill(gcd(n, m))))
    .filter((order) => order > 1n);

// [order, repeats] for each stretch of equal factors in a name.
function runs(name) {
  const found = [];
  for (const [, n, count] of name.matchAll(/Z(\d+)(?:\^(\d+))?/g)) {
    const earlier = found.at(-1)?.[0] === n ? found.pop()[1] : 0;
    found.push([n, earlier + Number(count ?? 1)]);
  }
  return found;
}
