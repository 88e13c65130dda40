// The phases that have a name in the literature.

function namesBySource(named) {
  const sources = [...new Set(named.map(([, , source]) => source))];
  const item = ([id, name]) => html("li", {}, `${name}: `, phaseLink(id));
  return sources.map((source) => section(source, html("ul", {}, named.filter((row) => row[2] === source).map(item))));
}

const namesView = () => [
  title("Named phases"),
  para(`${plural(atlas.named.length, "name")} of ${plural(new Set(atlas.named.map(([id]) => id)).size, "phase")}, by source.`),
  namesBySource(atlas.named),
];
