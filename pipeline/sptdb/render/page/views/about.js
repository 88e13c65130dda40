// What is complete, and how to cite it.

function pageRange() {
  const { max_order: order, max_rank: rank, groups: chosen } = atlas.parameters;
  const which = chosen.length ? `the groups ${chosen.join(", ")}` : `every finite abelian group of order up to ${grouped(order)}`;
  return groups.size < atlas.n_groups
    ? `The database classifies ${which}, at ranks 0 to ${rank}. This page holds the first ${grouped(groups.size)} of those ${grouped(atlas.n_groups)} groups.`
    : `This page holds ${which}, at ranks 0 to ${rank}.`;
}

const gettingSection = () => section("How to get sptdb",
  para("sptdb is the program that made this page. It needs Python 3.11 or newer, and is not on PyPI. "
    + "In a clone of its repository, run ", command("pip install .")));

function aboutView() {
  const { list_order: listOrder, max_phases: most, groups: chosen } = atlas.parameters;
  return [
    title("About this atlas"),
    section("What is complete",
      para(pageRange(), " Every phase of those has its own link."),
      para(`Orbits are listed where a pair has at most ${plural(Math.min(most, limits.MAX_SURVEYED_PHASES), "phase")}`,
        chosen.length ? "." : ` and the group's order is at most ${grouped(listOrder)}.`),
      para("Two dimensions are shown up to order ", grouped(atlas.parameters.plane_order), " and rank ", grouped(atlas.parameters.plane_rank), ".")),
    section("What is the paper's", para("The groups of phases and the fractional formula are the paper's. The counts, the orbits, the rings, "
      + `the reversals and two dimensions are ${OWN}`)),
    gettingSection(),
    section("How it was checked", html("ul", {}, [
      "Three independent routes give every classification: a closed form, the paper's fractional formula, and a direct solution of the constraints on θ.",
      "Every generator's θ meets the paper's boundary condition at every chain length, and is the θ of its model's couplings.",
      "All arithmetic is exact. This page works from the stored generators, in whole numbers.",
    ].map((text) => html("li", {}, text)))),
    section("Reading a phase ID",
      para(html("code", {}, "Z2xZ4.r2.0-1-0-0-1"), " is the group's ascending invariant factors, the rank r, and how many copies of each "
        + "generator are stacked. Generator (i, j, a) has θ = 1/gcd(Ni, Nj) between moment a of factor i and moment r of factor j. IDs never change.")),
    section("What θ is", thetaMeaning()),
    section("How to cite",
      para("Give the phase ID, the version, and ", html("a", { href: "https://arxiv.org/abs/2509.09244" }, "the paper"), " that the classification is from."),
      para(citing.sentence), html("pre", {}, citing.bibtex), copyButtons({ citation: citing.sentence, BibTeX: citing.bibtex })),
  ];
}
