-- The whole theta of a phase ID.

-- binom(n, k) for 0 <= k <= n <= 64, which fits in 61 bits.
CREATE MACRO _binom(n, k) AS
    list_reduce([1::HUGEINT] || range(1, least(k, n - k) + 1), lambda partial, step: partial * (n - step + 1) // step);

-- Within one factor theta(k, k) = 0, at k = (b + r) / 2, fixes the entries b with r - b even.
CREATE MACRO _own_column(free, r, d) AS
    list_reduce([[]::HUGEINT[] FOR _b IN range(r + 2)], lambda known, _next: list_append(known,
        CASE WHEN (r - len(known)) % 2 = 1 THEN coalesce(free[len(known) // 2 + 1], 0)
        WHEN len(known) = r THEN 0
        ELSE _mod(-coalesce(list_sum([
            known[earlier + 1] * _binom((len(known) + r) // 2 - earlier - 1, (r - len(known)) // 2 - 1) % d
            FOR earlier IN range(len(known))
        ]), 0), d) END));

-- theta_ij(a, r) = columns[i][j - i + 1][a + 1] / N_i for i <= j.
-- The label has (r + 1) // 2 entries for i = j, then r + 1 for each j > i.
CREATE MACRO _last_columns(ns, r, entries) AS [[
    [_own_column(tail[:(r + 1) // 2], r, ns[lower])]
    || [tail[(r + 1) // 2 + later * (r + 1) + 1:(r + 1) // 2 + (later + 1) * (r + 1)] FOR later IN range(len(ns) - lower)]
    FOR tail IN [entries[(lower - 1) * ((r + 1) // 2) + (r + 1) * (lower - 1) * (2 * len(ns) - lower) // 2 + 1:]]
][1] FOR lower IN range(1, len(ns) + 1)];

-- Proposition 1, theta(k + 1, l) = theta(k, l) - theta(k, l + 1), gives every entry from the last column:
-- theta(k, l) = (-1)^(r - l) sum_s binom(k - s - 1, r - l - 1) theta(s, r), over s <= k + l - r.
CREATE MACRO _theta_entry(last_column, k, l, r, d) AS
    CASE WHEN l = r THEN last_column[k + 1] WHEN k + l < r THEN 0
    ELSE (1 - (r - l) % 2 * 2) * list_sum([
        last_column[source + 1] * _binom(k - source - 1, r - l - 1) % d FOR source IN range(k + l - r + 1)
    ]) END;

CREATE MACRO _phase_columns(id) AS TABLE
SELECT own['ns'] AS ns, own['r'] AS r, _last_columns(own['ns'], own['r'], own['entries']) AS blocks
FROM (SELECT _phase(_pasted) AS own FROM (SELECT id::VARCHAR AS _pasted));

CREATE MACRO phase_theta(id) AS TABLE
SELECT i::INTEGER AS i, k::INTEGER AS k, j::INTEGER AS j, l::INTEGER AS l, n // gcd(n, d) AS numerator, d // gcd(n, d) AS denominator
FROM (
    SELECT i, k, j, l, d::BIGINT AS d, _mod(signed, d)::BIGINT AS n FROM (
        -- Below the diagonal, theta is antisymmetric.
        SELECT i, k, j, l, ns[least(i, j)] AS d, CASE WHEN i <= j
            THEN _theta_entry(blocks[i][j - i + 1], k, l, r, ns[i])
            ELSE -_theta_entry(blocks[j][i - j + 1], l, k, r, ns[j]) END AS signed
        FROM (
            SELECT ns, r, blocks, p // (r + 1) + 1 AS i, p % (r + 1) AS k, q // (r + 1) + 1 AS j, q % (r + 1) AS l
            FROM (SELECT *, unnest(range(len(ns) * (r + 1))) AS q
                FROM (SELECT *, unnest(range(len(ns) * (r + 1))) AS p FROM _phase_columns(id)))
        )
    )
);
COMMENT ON MACRO TABLE phase_theta IS 'Every entry theta_ij(k, l) of any phase ID, listed or not, zeros included: FROM phase_theta(''Z5.r1.2'').';
