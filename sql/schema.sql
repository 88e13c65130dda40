-- The stored tables. The Parquet schemas and the docs are derived from this file.
-- A column name has one meaning: the note beside its first use becomes its comment everywhere.

CREATE TABLE groups (
    group_name VARCHAR NOT NULL, -- The on-site group G, by its ascending invariant factors: Z2xZ12, never Z4xZ6. Z1 is the trivial group.
    group_order BIGINT NOT NULL, -- The number of elements of G.
    group_factors BIGINT[] NOT NULL, -- The orders N_1, N_2, ... of G's cyclic factors, each dividing the next.
    exponent BIGINT NOT NULL -- The largest order of an element of G.
);
COMMENT ON TABLE groups IS 'One row per finite abelian group G.';

CREATE TABLE classifications (
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL, -- The highest conserved multipole moment r: 0 charge, 1 dipole, 2 quadrupole, ...
    structure VARCHAR NOT NULL, -- The group of phases C^(r)(G), written as Z2^4xZ4.
    factors BIGINT[] NOT NULL, -- C^(r)(G) as ascending invariant factors; [] if the trivial phase is the only one.
    n_phases DOUBLE NOT NULL, -- The number of phases. Like every count it is rounded from 2^53 and infinite from 2^1024: test equality on its _exact column.
    log2_phases DOUBLE NOT NULL, -- The base-2 logarithm of the number of phases. It is finite for every pair.
    n_generators INTEGER NOT NULL, -- The number of entries in a label.
    ring_period BIGINT NOT NULL, -- A ring keeps the whole symmetry only if its length is a multiple of this.
    phases_listed BOOLEAN NOT NULL, -- True if the phases table has every phase of this (G, r); false if it has none of them.
    orbits_listed BOOLEAN NOT NULL, -- The same for the orbits table: true where the phases are listed and number at most 2^22.
    response_period BIGINT NOT NULL, -- The flux responses on a ring tell all the phases apart exactly if its length is a multiple of this. It divides ring_period.
    n_phases_exact VARCHAR NOT NULL, -- Every digit of n_phases, as text.
    n_extending DOUBLE NOT NULL, -- The number of phases to which some phase of rank r + 1 restricts. Our own computation, not the paper's.
    n_extending_exact VARCHAR NOT NULL, -- Every digit of n_extending, as text.
    n_mirror_symmetric DOUBLE NOT NULL, -- The number of phases that are their own mirror images. Our own computation, not the paper's.
    n_mirror_symmetric_exact VARCHAR NOT NULL, -- Every digit of n_mirror_symmetric, as text.
    degeneracies_counted BOOLEAN NOT NULL -- True if degeneracy_counts counts every phase of this (G, r); false if it has no row for the pair.
);
COMMENT ON TABLE classifications IS 'One row per pair (G, r): its group of phases under stacking.';

CREATE TABLE fractional_checks (
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    numerator_factors BIGINT[] NOT NULL, -- H^2(G^(r+1), U(1)), as invariant factors.
    denominator_factors BIGINT[] NOT NULL, -- The product of C^(i)(G)^2 over i < r, as invariant factors.
    fractional BIGINT[] NOT NULL, -- C^(r)(G) by cancelling the denominator's direct summands from the numerator.
    closed_form BIGINT[] NOT NULL, -- C^(r)(G) by the closed form.
    direct BIGINT[] NOT NULL, -- C^(r)(G) by solving the linear constraints on theta.
    agree BOOLEAN NOT NULL -- True if the three routes give the same group. A build stops otherwise.
);
COMMENT ON TABLE fractional_checks IS 'One row per pair (G, r): its classification by three independent routes.';

CREATE TABLE generators (
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    position INTEGER NOT NULL, -- The generator's place in a label, from 0. Its own label is 1 there and 0 elsewhere.
    first_factor INTEGER NOT NULL, -- The first of the two cyclic factors of G that the generator ties, from 1.
    second_factor INTEGER NOT NULL, -- The second of the two, from 1. It is never below first_factor.
    a INTEGER NOT NULL, -- The moment of first_factor that the generator ties to the top moment of second_factor: there theta(a, r) = 1/generator_order.
    generator_order BIGINT NOT NULL, -- This many copies of the generator stack to the trivial phase. For a chain it is the gcd of the two factors' orders.
    name VARCHAR NOT NULL -- The two moments a and r in words, such as dipole-quadrupole. From 5 up a moment is called rank5, rank6, ...
);
COMMENT ON TABLE generators IS 'One row per generating phase of each (G, r), and so per entry of a label.';

CREATE TABLE theta_templates (
    rank INTEGER NOT NULL,
    same_factor BOOLEAN NOT NULL, -- True for generators with first_factor = second_factor.
    a INTEGER NOT NULL,
    k INTEGER NOT NULL, -- The moment of the first edge operator, from 0.
    l INTEGER NOT NULL, -- The moment of the second edge operator, from 0.
    coefficient BIGINT NOT NULL -- The generator has theta_ij(k, l) = coefficient / generator_order turns.
);
COMMENT ON TABLE theta_templates IS 'One row per nonzero entry of the integer tables that all groups'' generators share.';

CREATE TABLE coupling_templates (
    rank INTEGER NOT NULL,
    same_factor BOOLEAN NOT NULL,
    a INTEGER NOT NULL,
    distance INTEGER NOT NULL, -- How many sites to the right of a stabilizer's X the Z stands.
    coupling VARCHAR NOT NULL -- The power of Z_j in the stabilizer of X_i, in units of N_j / generator_order. An integer, as text because it reaches 120 bits; cast it to HUGEINT.
);
COMMENT ON TABLE coupling_templates IS 'One row per nonzero entry of the integer couplings that all groups'' generating models share.';

-- Naming the compression of IDs that hardly repeat spares DuckDB a trial dictionary of them.
CREATE TABLE phases (
    phase_id VARCHAR NOT NULL USING COMPRESSION fsst, -- The permanent name of a phase: group, rank and label, as in Z2xZ4.r2.0-1-0-0-1.
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    label BIGINT[] NOT NULL, -- How many copies of each generator the phase stacks. SQL lists count from 1: position p is label[p + 1].
    phase_order BIGINT NOT NULL, -- The fewest copies of the phase that stack to the trivial phase.
    edge_degeneracy BIGINT NOT NULL, -- The number of protected states at each edge; an open chain has its square.
    restricted_id VARCHAR, -- The phase at rank r - 1 that is left when the top moment is broken. NULL at rank 0.
    extends BOOLEAN NOT NULL, -- True if some phase of rank r + 1 restricts to this one.
    orbit_id VARCHAR USING COMPRESSION fsst, -- The ID of the phase with the least label among those that relabelling G reaches. NULL where orbits_listed is false.
    mirror_id VARCHAR NOT NULL USING COMPRESSION fsst -- The ID of the mirror image: the phase of the chain reflected by x -> -x. A mirror-symmetric phase has its own ID here.
);
COMMENT ON TABLE phases IS 'Partial: it holds every phase of the pairs (G, r) that have phases_listed in classifications, and no phase of any other pair. For counts over all pairs, use classifications and degeneracy_counts.';

CREATE TABLE orbits (
    orbit_id VARCHAR NOT NULL USING COMPRESSION fsst,
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    orbit_size BIGINT NOT NULL, -- The number of phases in the orbit.
    phase_order BIGINT NOT NULL,
    edge_degeneracy BIGINT NOT NULL
);
COMMENT ON TABLE orbits IS 'Partial: it holds every orbit of the pairs (G, r) that have orbits_listed in classifications, and no orbit of any other pair. An orbit is a set of phases that differ only by relabelling G.';

CREATE TABLE named_phases (
    phase_id VARCHAR NOT NULL,
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    phase_name VARCHAR NOT NULL, -- What the phase or its model is called. A phase can have several names.
    source VARCHAR NOT NULL, -- Where the model is published.
    model VARCHAR NOT NULL -- What was identified to get the ID: a state, or stabilizers on the factors in phase_name.
);
COMMENT ON TABLE named_phases IS 'A selection: one row per named model from the literature, with the phase that it was identified to be in.';

CREATE TABLE mixed_rank_symmetries (
    group_name VARCHAR NOT NULL,
    site_factors BIGINT[] NOT NULL, -- The cyclic factors of G on which the profiles act, ascending. They need not be its invariant factors.
    ranks BIGINT[] NOT NULL, -- The highest conserved moment of each of site_factors.
    strong BIGINT[] NOT NULL, -- The group of phases that theta tells apart, as invariant factors.
    weak BIGINT[] NOT NULL, -- The group of charges per site, as invariant factors.
    total BIGINT[] NOT NULL, -- Strong times weak: the phases with translation counted as a symmetry, as invariant factors.
    anomaly BIGINT[] NOT NULL, -- The group of Lieb-Schultz-Mattis anomalies, as invariant factors.
    ring_period BIGINT NOT NULL
);
COMMENT ON TABLE mixed_rank_symmetries IS 'Partial: it holds only the built groups of order up to 32 with one to three prime-power factors. One row per choice of a built rank up to 3 for each such factor.';

CREATE TABLE exponential_symmetries (
    group_name VARCHAR NOT NULL,
    site_factors BIGINT[] NOT NULL,
    multipliers BIGINT[] NOT NULL, -- [a, b], where the profiles are a^x on the first of site_factors and b^x on the second.
    strong BIGINT[] NOT NULL,
    weak BIGINT[] NOT NULL,
    total BIGINT[] NOT NULL,
    anomaly BIGINT[] NOT NULL,
    ring_period BIGINT NOT NULL
);
COMMENT ON TABLE exponential_symmetries IS 'Partial: it holds only the built groups Z_N x Z_M with 2 <= N <= M <= 12. One row per pair of invertible multipliers.';

CREATE TABLE ring_responses (
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    ring_length BIGINT NOT NULL, -- A divisor of ring_period. The row holds for every ring of L sites with gcd(L, ring_period) = ring_length.
    kept_factors BIGINT[] NOT NULL, -- The part of the symmetry that the ring keeps, as invariant factors.
    response_factors BIGINT[] NOT NULL -- The group of the phases' different flux responses on the ring, as invariant factors; [] if every phase responds as the trivial one does.
);
COMMENT ON TABLE ring_responses IS 'One row per pair (G, r) and divisor of its ring period: what a closed chain keeps, and what flux through it tells apart.';

CREATE TABLE degeneracy_counts (
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    edge_degeneracy BIGINT NOT NULL,
    n_with_degeneracy DOUBLE NOT NULL, -- The number of the pair's phases with this edge degeneracy. Our own computation, not the paper's.
    n_with_degeneracy_exact VARCHAR NOT NULL -- Every digit of n_with_degeneracy, as text.
);
COMMENT ON TABLE degeneracy_counts IS 'Partial: it holds only the pairs (G, r) that have degeneracies_counted in classifications. One row per edge degeneracy that occurs in such a pair, counting all its phases, listed or not.';

CREATE TABLE reversal_classifications (
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    time_reversal VARCHAR NOT NULL, -- none, keeps or inverts: whether antiunitary time reversal is required, and what it does to G.
    reflection VARCHAR NOT NULL, -- none, keeps or inverts: whether reflection through a bond is required, and what it does to G.
    reversal_strong BIGINT[] NOT NULL, -- What is left of reversal_total when translation is broken, as invariant factors.
    reversal_thetas BIGINT[] NOT NULL, -- The subgroup of C^(r)(G) whose chains can have these reversals, as invariant factors.
    reversal_total BIGINT[] NOT NULL -- The phases with these reversals and with translation counted as symmetries, as invariant factors.
);
COMMENT ON TABLE reversal_classifications IS 'Nine rows per pair (G, r): its phases with time reversal and reflection. This is sptdb''s own computation.';

CREATE TABLE plane_classifications (
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    plane_total BIGINT[] NOT NULL, -- The phases on the square lattice within group cohomology, with both translations counted as symmetries, as invariant factors.
    plane_strong BIGINT[] NOT NULL, -- What is left of plane_total when translation is broken, as invariant factors.
    plane_chains BIGINT[] NOT NULL, -- The stacks of chains on the square lattice, as invariant factors.
    plane_charges BIGINT[] NOT NULL -- The charges per site on the square lattice, as invariant factors.
);
COMMENT ON TABLE plane_classifications IS 'Partial: it holds only the built pairs (G, r) within --plane-order and --plane-rank, by default order 16 and rank 2. One row per pair: its phases in two dimensions. This is sptdb''s own computation.';

CREATE TABLE plane_generators (
    group_name VARCHAR NOT NULL,
    rank INTEGER NOT NULL,
    position INTEGER NOT NULL,
    generator_order BIGINT NOT NULL,
    plane_phase_id VARCHAR NOT NULL, -- The permanent ID of a strong phase on the square lattice, such as Z2.r1.d2.0-1-0-0. Its entries are levels of the response action, and not a label.
    order_with_translation BIGINT NOT NULL, -- The least order of a phase in plane_total that leaves this strong phase when translation is broken.
    response_action VARCHAR NOT NULL -- The integrand of the response action, in turns. Ai(k,l) is the gauge field of the moment (k,l) of factor i.
);
COMMENT ON TABLE plane_generators IS 'Partial: it holds only the pairs (G, r) of plane_classifications, and of those the ones with at most 5,000 generators. One row per generating phase of plane_strong. This is sptdb''s own computation.';
