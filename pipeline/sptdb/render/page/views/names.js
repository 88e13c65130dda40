// The phases that have a name in the literature.

const FILLERS = ["the", "phase", "chain", "state", "model"];
const wordsOf = (text) =>
  (unwrapped(text).toLowerCase().replaceAll("×", "x").match(/[\p{L}\p{N}_-]+/gu) ?? []).filter((word) => !FILLERS.includes(word));

// As in readers/text/names.py: those with every word, in the name or in a model that is given in words.
function namesMatching(typed) {
  const wanted = wordsOf(typed);
  if (wanted.every((word) => /^(z?\d|.$)/u.test(word))) return []; // a group with a rank or a label
  const count = (words, word) => words.filter((other) => other === word).length;
  return atlas.named.filter(([, name, , model]) => {
    const words = wordsOf(model.includes("[") ? name : `${name} ${model}`);
    return wanted.every((word) => count(wanted, word) <= count(words, word));
  });
}

function namesView(heading, named) {
  const sources = [...new Set(named.map(([, , source]) => source))];
  const item = ([id, name]) => html("li", {}, `${name}: `, phaseLink(id));
  return [
    title(heading),
    para(`${plural(named.length, "name")} of ${plural(new Set(named.map(([id]) => id)).size, "phase")}, by source. `,
      named.length < atlas.named.length && link({ names: "" }, "All named phases")),
    sources.map((source) => section(source, html("ul", {}, named.filter((row) => row[2] === source).map(item)))),
  ];
}
