-- The views and macros of format 1, as release 0.1.0 stored them. verify holds such a catalog to these.
-- Never edit this file.


CREATE TABLE build_info (
    format_version INTEGER NOT NULL, -- The version of the database format.
    package_version VARCHAR NOT NULL, -- The version of sptdb that built the database.
    parameters VARCHAR NOT NULL -- The range that was built, as JSON.
);

CREATE VIEW theta AS
WITH upper_entries AS (
    SELECT g.group_name, g.rank, g.position, g.i, t.k, g.j, t.l, g.generator_order AS d,
        CASE WHEN t.coefficient % d < 0 THEN t.coefficient % d + d ELSE t.coefficient % d END AS n
    FROM generators AS g
    JOIN theta_templates AS t ON t.rank = g.rank AND t.a = g.a AND t.same_factor = (g.i = g.j)
), entries AS (
    SELECT group_name, rank, position, i, k, j, l, n, d FROM upper_entries
    UNION ALL
    SELECT group_name, rank, position, j, l, i, k, d - n, d FROM upper_entries WHERE i < j
)
SELECT group_name, rank, position, i, k, j, l,
    n // gcd(n, d) AS numerator, -- theta_ij(k, l) = numerator / denominator turns, reduced and in [0, 1).
    d // gcd(n, d) AS denominator -- The denominator of theta_ij(k, l).
FROM entries
WHERE n % d <> 0;

CREATE VIEW couplings AS
WITH upper_entries AS (
    SELECT g.group_name, g.rank, g.position, g.i, g.j, t.distance, g.generator_order AS d,
        (t.coupling::HUGEINT % d + d) % d AS n, group_factors[g.j] AS order_j
    FROM generators AS g
    JOIN groups USING (group_name)
    JOIN coupling_templates AS t ON t.rank = g.rank AND t.a = g.a AND t.same_factor = (g.i = g.j)
), entries AS (
    SELECT group_name, rank, position, i, j, distance, n * (order_j // d) AS n, order_j FROM upper_entries
    UNION ALL
    SELECT group_name, rank, position, j, i, -distance, n, d FROM upper_entries WHERE i < j
)
SELECT group_name, rank, position, i, j, distance,
    (CASE WHEN 2 * n > order_j THEN n - order_j ELSE n END)::BIGINT AS power -- The generator's stabilizer with X_i on site x holds Z_j on site x + distance to this power.
FROM entries
WHERE n <> 0;

CREATE MACRO _mod(n, d) AS (n % d + d) % d;
CREATE MACRO _sub(s, pattern, replacement) AS regexp_replace(s, pattern, replacement, 'g');

CREATE MACRO _plain_group(typed) AS
    typed::VARCHAR
    ._sub('([⁰¹²³⁴⁵⁶⁷⁸⁹]+)', '^{\1}')
    ._sub('([₀₁₂₃₄₅₆₇₈₉]+)', '_{\1}')
    .translate('₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹', '01234567890123456789')
    .lower()
    ._sub('\\(left|right|big|mathbb|mathbf|mathrm|mathds|mathsf|bbb|bb|text|rm|bf)', ' ')
    ._sub('\\[,;:! ()\[\]]|[$~\s\p{Zs}\x{200b}\x{feff}]', ' ')
    ._sub('\*\*', '^')
    ._sub('\\times|\\oplus|\\cdot|[×✕⨯⊕·⋅*+,]', 'x')
    ._sub('\\?(zz|[zcℤ𝐙𝑍])', 'z')
    ._sub('([0-9]) +([0-9])', '\1?\2')
    ._sub(' ', '')
    ._sub('^g=|\.$', '')
    ._sub('\{z\}', 'z')
    ._sub('\^(\{x?([0-9]+)\}|x([0-9]+))', '^{\2\3}')
    ._sub('z(\^\{[0-9]+\}|\^[0-9]+)_(\{[0-9]+\}|[0-9]+)', 'z_\2\1')
    ._sub('z[_/]?[{(]([0-9]+)\^\{?([0-9]+)\}?[})]', 'z<\1^\2>')
    ._sub('z/([0-9]+)\^', '?')
    ._sub('z/([0-9]+)z($|[x)^}])', 'z\1\2')
    ._sub('\}[0-9]', '?')
    ._sub('z(_?\{([0-9]+)\}|_?\(([0-9]+)\)|[_/]([0-9]+))', 'z\2\3\4')
    ._sub('\^\{([0-9]+)\}', '^\1')
    ._sub('[{\[]', '(')
    ._sub('[}\]]', ')')
    ._sub('([0-9>)])([z(])', '\1x\2')
    ._sub('^(trivial|\(\))$', 'z1');

CREATE MACRO _copies(power) AS
    CASE WHEN power = '' THEN 1 WHEN regexp_full_match(power, '[1-9][0-9]?') THEN power::INTEGER ELSE 0 END;

CREATE MACRO _unbracket(s) AS [
    CASE WHEN m.inside = '' OR length(m.inside) > 4000 THEN s
    ELSE m.head || rtrim(repeat(m.inside || 'x', _copies(m.power)), 'x') || m.tail END
    FOR m IN [regexp_extract(s, '^(|.*?[x(])\(([^()]*[^()x])\)(?:\^([0-9]+))?($|[x)].*)',
        ['head', 'inside', 'power', 'tail'])]
][1];

CREATE MACRO _factor_copies(piece) AS [
    CASE WHEN f.n || f.base = '' OR _copies(f.power) = 0 THEN [0::HUGEINT]
    ELSE [
        CASE WHEN f.n <> '' THEN f.n::HUGEINT
        ELSE list_reduce([1::HUGEINT] || [f.base::HUGEINT FOR _e IN range(f.e::INTEGER)], lambda p, b: p * b) END
        FOR _c IN range(_copies(f.power))
    ] END
    FOR f IN [regexp_extract(piece, '^z(?:([1-9][0-9]{0,37})|<([1-9][0-9]{0,37})\^(0|[1-9][0-9]{0,2})>)(?:\^([0-9]+))?$',
        ['n', 'base', 'e', 'power'])]
][1];

CREATE MACRO _typed_factors(typed) AS [
    flatten([_factor_copies(piece) FOR piece IN string_split(
        CASE WHEN regexp_full_match(plain, '[0-9]+(x[0-9]+)*|\([0-9]+(x[0-9]+)*x?\)')
        THEN array_to_string(['z' || digits FOR digits IN regexp_extract_all(plain, '[0-9]+')], 'x')
        ELSE list_reduce([plain] || regexp_extract_all(plain, '\('), lambda flat, _b: _unbracket(flat)) END,
    'x')])
    FOR plain IN [_plain_group(typed)]
][1];

CREATE MACRO _invariant_factors(orders) AS [
    kept FOR kept IN list_reduce([[]::HUGEINT[]] || [[one] FOR one IN orders], lambda chain, added: [
        lcm(coalesce(chain[place - 1], 1), gcd(coalesce(chain[place], 0), added[1]))
        FOR place IN range(1, len(chain) + 2)
    ]) IF kept > 1
];

CREATE MACRO canonical_group(typed) AS (SELECT [
    CASE WHEN typed IS NULL THEN NULL
    WHEN list_min(given) < 1 OR len(given) > 64
    THEN error('cannot use the group ''' || typed::VARCHAR || ''': give a finite abelian group of at most 64 factors, such as Z2xZ4, Z2^3 or 4,6')
    ELSE coalesce(nullif(array_to_string(['Z' || factor FOR factor IN _invariant_factors(given)], 'x'), ''), 'Z1') END
    FOR given IN [_typed_factors(typed)]
][1]);

CREATE MACRO _pascal() AS list_reduce([[[1::HUGEINT]] FOR _row IN range(65)], lambda triangle, _next:
    list_append(triangle, [
        coalesce(triangle[-1][place], 0) + coalesce(triangle[-1][place + 1], 0) FOR place IN range(len(triangle) + 1)
    ]));

CREATE MACRO _phase_blocks(id) AS TABLE
WITH parts AS (
    SELECT coalesce(id::VARCHAR, 'NULL') AS typed, regexp_extract(trim(typed),
        '^(Z[1-9][0-9]*(?:xZ[1-9][0-9]*)*)\.r([0-9]{1,2})\.([0-9]{1,19}(?:-[0-9]{1,19})*)$', ['name', 'rank', 'label']) AS part
), parsed AS (
    SELECT typed, [digits::HUGEINT FOR digits IN regexp_extract_all(part.name, '[0-9]+')] AS ns,
        try_cast(part.rank AS INTEGER) AS r,
        [digits::HUGEINT FOR digits IN regexp_extract_all(part.label, '[0-9]+')] AS entries
    FROM parts
), shaped AS (
    SELECT *, CASE WHEN r <= 64 AND len(ns) <= 64 THEN flatten([flatten([
        [{i: fi, j: fj, a: fa, d: ns[fi]} FOR fa IN range(r + 1) IF ns[fi] > 1 AND (fi < fj OR (r - fa) % 2 = 1)]
        FOR fj IN range(fi, len(ns) + 1)]) FOR fi IN range(1, len(ns) + 1)]) END AS coordinates
    FROM parsed
), checked AS (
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
    SELECT c.i, c.j, list(n ORDER BY c.a) AS free
    FROM (SELECT unnest(coordinates) AS c, unnest(entries) AS n FROM checked) GROUP BY ALL
), pairs AS (
    SELECT *, unnest(range(i, len(orders) + 1)) AS j
    FROM (SELECT r, orders, _pascal() AS binom, unnest(range(1, len(orders) + 1)) AS i FROM checked)
)
SELECT i::INTEGER AS i, j::INTEGER AS j, r, orders[i] AS d, orders[j] AS order_j, binom,
    CASE WHEN i < j THEN free
    ELSE list_reduce([[]::HUGEINT[] FOR _b IN range(r + 2)], lambda known, _next: list_append(known,
        CASE WHEN (r - len(known)) % 2 = 1 THEN coalesce(free[len(known) // 2 + 1], 0)
        WHEN len(known) = r THEN 0
        ELSE _mod(-coalesce(list_sum([
            known[earlier + 1] * binom[(len(known) + r) // 2 - earlier][(r - len(known)) // 2] % d
            FOR earlier IN range(len(known))
        ]), 0), d) END))
    END AS last_column
FROM pairs LEFT JOIN free USING (i, j);

CREATE MACRO phase_theta(id) AS TABLE
WITH moments AS (
    SELECT range::INTEGER AS m FROM range(65)
), upper_entries AS (
    SELECT i, first.m AS k, j, second.m AS l, d, _mod(
        CASE WHEN l = r THEN last_column[k + 1]
        ELSE (1 - (r - l) % 2 * 2) * coalesce(list_sum([
            last_column[source + 1] * binom[k - source][r - l] % d FOR source IN range(k + l - r + 1)
        ]), 0) END, d) AS n
    FROM _phase_blocks(id), moments AS first, moments AS second
    WHERE first.m <= r AND second.m <= r
), entries AS (
    SELECT i, k, j, l, n, d FROM upper_entries
    UNION ALL
    SELECT j, l, i, k, (d - n) % d, d FROM upper_entries WHERE i < j
)
SELECT i, k, j, l, (n // gcd(n, d))::BIGINT AS numerator, (d // gcd(n, d))::BIGINT AS denominator
FROM entries
ORDER BY i, k, j, l;

CREATE MACRO _letter(head, site, exponent, modulus) AS [
    CASE WHEN residue <> 0 THEN head || '[' || site || ']' || CASE
        WHEN residue = 1 THEN '' WHEN 2 * residue > modulus THEN '^' || (residue - modulus) ELSE '^' || residue END END
    FOR residue IN [_mod(exponent, modulus)]
][1];

CREATE MACRO phase_stabilizers(id) AS TABLE
WITH blocks AS (
    SELECT i, j, r, d, order_j, max(j) OVER () > 1 AS numbered, list_reduce(
        [[constant] FOR constant IN list_reverse(last_column) || [0::HUGEINT FOR _z IN range(r + 1)]],
        lambda sofar, added: [
            (coalesce(sofar[place], 0) - coalesce(sofar[place - 1], -added[1])) % d FOR place IN range(1, len(sofar) + 2)
        ]) AS gamma
    FROM _phase_blocks(id)
), terms AS (
    SELECT i, j, d, order_j, numbered, unnest(range(-r, r + 2)) AS distance, unnest(gamma) * (1 - r % 2 * 2) AS c
    FROM blocks
), clocks AS (
    SELECT i, j, distance, c * (order_j // d) AS exponent, order_j AS modulus, numbered FROM terms WHERE i < j OR distance <> 0
    UNION ALL
    SELECT j, i, -distance, c, d, numbered FROM terms WHERE i < j
), letters AS (
    SELECT i, j, distance, _letter('Z' || CASE WHEN numbered THEN j::VARCHAR ELSE '' END, distance, exponent, modulus) AS letter FROM clocks
    UNION ALL
    SELECT i, i, 0, concat_ws(' ', half, 'X' || number || '[0]', half)
    FROM (SELECT i, number, _letter('Z' || number, 0, -total, d) AS half FROM (
        SELECT i, d, CASE WHEN numbered THEN i::VARCHAR ELSE '' END AS number, sum(c) AS total FROM terms WHERE i = j AND distance > 0 GROUP BY ALL
    ))
)
SELECT i, string_agg(letter, ' ' ORDER BY distance, j) AS stabilizer FROM letters GROUP BY i ORDER BY i;
