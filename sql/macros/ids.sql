-- From a phase ID to the last column of its theta, on which the other phase macros build.

-- The remainder in 0 ... d - 1. SQL's own keeps the sign of n.
CREATE MACRO _mod(n, d) AS (n % d + d) % d;

-- Pascal's triangle to row 64, which fits in 61 bits: binom(n, k) is rows[n + 1][k + 1].
CREATE MACRO _pascal() AS list_reduce([[[1::HUGEINT]] FOR _row IN range(65)], lambda triangle, _next:
    list_append(triangle, [
        coalesce(triangle[-1][place], 0) + coalesce(triangle[-1][place + 1], 0) FOR place IN range(len(triangle) + 1)
    ]));

-- One row for each pair of factors i <= j of the phase, with theta_ij(a, r) = last_column[a + 1] / d.
CREATE MACRO _phase_blocks(id) AS TABLE
WITH parts AS (
    -- The ID's three fields as text; all are empty if it is not an ID.
    SELECT coalesce(id::VARCHAR, 'NULL') AS typed, regexp_extract(trim(typed),
        '^(Z[1-9][0-9]*(?:xZ[1-9][0-9]*)*)\.r([0-9]{1,2})\.([0-9]{1,19}(?:-[0-9]{1,19})*)$', ['name', 'rank', 'label']) AS part
), parsed AS (
    -- As numbers: the factors ns, the rank r and the label's entries.
    SELECT typed, [digits::HUGEINT FOR digits IN regexp_extract_all(part.name, '[0-9]+')] AS ns,
        try_cast(part.rank AS INTEGER) AS r,
        [digits::HUGEINT FOR digits IN regexp_extract_all(part.label, '[0-9]+')] AS entries
    FROM parts
), shaped AS (
    -- What each entry means, as in the table generators. In a chain of factors, gcd(N_i, N_j) is N_i.
    SELECT *, CASE WHEN r <= 64 AND len(ns) <= 64 THEN flatten([flatten([
        [{i: fi, j: fj, a: fa, d: ns[fi]} FOR fa IN range(r + 1) IF ns[fi] > 1 AND (fi < fj OR (r - fa) % 2 = 1)]
        FOR fj IN range(fi, len(ns) + 1)]) FOR fi IN range(1, len(ns) + 1)]) END AS coordinates
    FROM parsed
), checked AS (
    -- The factors pass through the checks, so that no later step can skip them.
    SELECT r, entries, coordinates, CASE
        WHEN r IS NULL THEN error('cannot read the phase ID ''' || typed || ''': give one such as Z2xZ4.r2.0-1-0-0-1')
        WHEN coordinates IS NULL OR list_max(ns) > 9223372036854775807
            THEN error(typed || ' is past the limits in SQL (rank 64, 64 factors, each below 2^63): use sptdb phase')
        WHEN ns <> [1] AND ns <> _invariant_factors(ns)
            THEN error(typed || ' is not a phase ID: IDs name a group by its invariant factors; sptdb phase converts a label')
        WHEN len(entries) <> greatest(len(coordinates), 1)
            THEN error(typed || ' is not a phase ID: its label must have ' || len(coordinates) || ' entries')
        WHEN list_bool_or([entries[place] >= coalesce(coordinates[place].d, 1) FOR place IN range(1, len(entries) + 1)])
            THEN error(typed || ' is not a phase ID: an entry of its label is out of range')
        ELSE ns END AS orders
    FROM shaped
), free AS (
    -- The entries of each pair of factors, by a.
    SELECT c.i, c.j, list(n ORDER BY c.a) AS free
    FROM (SELECT unnest(coordinates) AS c, unnest(entries) AS n FROM checked) GROUP BY ALL
), pairs AS (
    -- Every i <= j, also those with no entry.
    SELECT *, unnest(range(i, len(orders) + 1)) AS j
    FROM (SELECT r, orders, _pascal() AS binom, unnest(range(1, len(orders) + 1)) AS i FROM checked)
)
SELECT i::INTEGER AS i, j::INTEGER AS j, r, orders[i] AS d, orders[j] AS order_j, binom,
    CASE WHEN i < j THEN free
    -- Within one factor theta(k, k) = 0, at k = (b + r) / 2, fixes the entries b with r - b even.
    ELSE list_reduce([[]::HUGEINT[] FOR _b IN range(r + 2)], lambda known, _next: list_append(known,
        CASE WHEN (r - len(known)) % 2 = 1 THEN coalesce(free[len(known) // 2 + 1], 0)
        WHEN len(known) = r THEN 0
        ELSE _mod(-coalesce(list_sum([
            known[earlier + 1] * binom[(len(known) + r) // 2 - earlier][(r - len(known)) // 2] % d
            FOR earlier IN range(len(known))
        ]), 0), d) END))
    END AS last_column
FROM pairs LEFT JOIN free USING (i, j);
