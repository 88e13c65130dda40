// Every group against every rank.

function groupTable(shown) {
  const rows = shown.map(({ name, order, rows: lines }) => [
    math(mathGroup(name)),
    grouped(order),
    ...lines.split("\n").map((line, rank) => {
      const structure = line.slice(0, line.indexOf("|"));
      const attributes = { href: address({ group: name, rank }), "aria-label": `${name} at rank ${rank}: ${structure}` };
      return html("a", attributes, groupCell(structure));
    }),
  ]);
  const headings = [math(mi("G")), "order", ...ranks.map((rank) => math(mi("r"), mo("="), mn(rank)))];
  return listing("groups", headings, rows);
}

function homeView(parameters) {
  const { shown, pager } = paged([...groups.values()], 40, parameters, "groups");
  const starts = atlas.named.slice(0, 1).concat(atlas.named.filter(([, name]) => name === "Z5 dipole chain"));
  const [first, rank] = [[...groups.keys()].find((name) => name !== "Z1") ?? "Z1", ranks[1] ?? 0];
  return [
    title("Multipole SPT phases"),
    para("Each entry is the group ", math(mathC(mi("r"))),
      " of phases of a chain that conserves the multipole moments of ", math(mi("G")), " up to rank ",
      math(mi("r")), ". Choose one to see its generators and their models, and its phases ",
      link({ group: first, rank, section: "reversals" }, "with time reversal and reflection"), " and ", link({ group: first, rank, section: "planes" }, "in two dimensions"), "."),
    starts.length > 0 && note("Or start from: ", starts.map(([id, name], n) => [n > 0 && " · ", link({ phase: id }, name)]),
      " · ", link({ names: "" }, "all named phases")),
    note("The program also lists every gapped phase, with broken symmetry too: ", command("sptdb gapped Z3 --rank 1")),
    note("It also gauges a phase, to give its dual: ", command("sptdb gauge Z2.r1.1")),
    pager,
    groupTable(shown),
  ];
}
