// What the words of a search hold: a group, a rank, reversals or the plane, and a phase's name.

const MOMENTS = ["monopole", "dipole", "quadrupole", "octupole", "hexadecapole"];
const MOMENT = new RegExp(String.raw`\b(${MOMENTS.map((moment) => moment.slice(0, -1)).join("|")})(es?|ar)\b`, "gi");
const REVERSALS = ["time[ -]reversal", "reflection|mirror"].map((name) => new RegExp(String.raw`\b(?:${name})s?(?:\s+(?:that\s+)?(keeps|inverts))?\b`, "i"));
const NAME_S_GROUP = /^Z[\dxZ]+/;
const FILLERS = /\b(the|of|for|at|in|on|with|and|et al|spts?|phases?|symmetry|moments?|chains?|states?|models?|(1\+)?1-?d)\b/gi;
const PLANE = /\b(2(\+1\)?)?-?d|(two|2)[\s-]dimension(s|al)|(d\s*=|dimension)\s*2|plane|square lattice)\b/gi;
const RANK = /\b(?:rank-|(?:rank|r)[\s=:]*)([-−–]?\d+)\b/i;
const PHASES_OF = /(?:\\mathcal\s*)?\{?\bC\}?(?:\^[{(]*|\()([-−–]?\d+)[)}]*\s*(?:\\left)?([([](?:[^()]|\([^()]*\))+[)\]])/i; // C^(r)(G)
const TIME = /(^|x|⋊|\\rtimes)z(?:2\^?(?:[tᵀ𝒯]|\(+[tᵀ𝒯]\)+)|\^\(*t\)*_2)(?=x|$)/u;

const wordsOf = (text) => text.replace(FILLERS, " ").match(/(?<![\p{L}\p{N}])[-−]\d+|[\p{L}\p{N}]+/gu) ?? [];

// The longest stretch of the text that spells G, G × Z2^T or G ⋊ Z2^T, and the rest. The 1 of "spin 1" is no group.
function groupIn(text) {
  const tokens = text.match(/\s*(?:[\p{L}\p{N}^_\\]+|\S)/gu) ?? [];
  const most = Math.min(tokens.length, 150);
  for (let length = most; length > 0; length--) {
    for (const start of range(most - length + 1)) {
      const stretch = tokens.slice(start, start + length).join("");
      const plain = plainGroup(stretch);
      const [reversal, sign] = plain.match(TIME) ?? [];
      const factors = typedFactors(reversal ? plain.replace(TIME, sign ? "xz1" : "z1") : stretch);
      const rest = factors && tokens.toSpliced(start, length, " | ").join("");
      if (!factors || !(/\p{L}.*\p{N}/su.test(stretch) || (!start && !wordsOf(rest).length))) continue;
      const unitary = factors.filter((n) => n > 1n);
      const time = reversal && (sign && sign !== "x" ? "inverts" : "keeps");
      const isDoubtful = time === "inverts" && !/^(\([^()]*\)|[^x]*)(⋊|\\rtimes)[^x]*$/.test(plain); // ⋊ may bind one factor alone
      return { factors: reversal && unitary.length ? unitary : factors, rest, time, isDoubtful };
    }
  }
  return { rest: text };
}

// Each thing that is understood leaves a bar, which no group can span. `rest` is all else.
function understood(typed) {
  let text = typed.slice(0, 2000).replace(/⁽.+?⁾/, (rank) => rank.normalize("NFKC"));
  function take(pattern, left = " | ") {
    const found = text.match(pattern);
    text = text.replace(pattern, left);
    return found;
  }
  const isPlane = take(PLANE);
  const digits = (take(PHASES_OF, " | $2 | ") ?? take(RANK))?.[1];
  const moments = (take(MOMENT) ?? []).map((word) => word.toLowerCase().replace(/(es|ar)$/, "e"));
  const highest = MOMENTS.findLastIndex((moment) => moments.includes(moment));
  const { factors, rest, time, isDoubtful } = groupIn(text);
  text = rest;
  // The plane has no reversals, so there they are not understood.
  const ways = REVERSALS.map((words) => !isPlane && take(words)).map((found) => (found ? found[1]?.toLowerCase() ?? "keeps" : "none"));
  const row = [time ?? ways[0], ways[1]].join("-");
  const topic = isPlane ? { section: "planes" } : row === "none-none" ? {} : { section: "reversals", row };
  const words = [...wordsOf(text), ...(isPlane && time ? ["Z2^T"] : [])];
  return { factors, rank: digits ?? (highest < 0 ? undefined : String(highest)), ...topic, moments, words, rest, isDoubtful };
}

// The named phases that have the most of the words, in the name, the source, or a model that is given in words.
// Each comes with the words that it lacks.
function namesMatching(start, wanted) {
  const stem = (word) => word.toLowerCase().replace(/s$/, "");
  const found = atlas.named.filter(([id]) => id.startsWith(start)).map((named) => {
    const [, name, source, model] = named;
    const own = wordsOf(`${name.replace(NAME_S_GROUP, "")} ${source} ${model.includes("[") ? "" : model}`).map(stem);
    const has = wanted.map((word) => own.includes(stem(word)) && own.splice(own.indexOf(stem(word)), 1));
    return { named, lacks: wanted.filter((_, n) => !has[n]), isNear: wanted.some((word, n) => has[n] && word.length > 2) };
  }).filter(({ isNear }) => isNear);
  const fewest = Math.min(...found.map(({ lacks }) => lacks.length));
  return found.filter(({ lacks }) => lacks.length === fewest);
}
