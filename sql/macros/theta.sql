-- The whole theta of a phase ID.

-- Proposition 1, theta(k + 1, l) = theta(k, l) - theta(k, l + 1), gives every entry from the last column:
-- theta(k, l) = (-1)^(r - l) sum_s binom(k - s - 1, r - l - 1) theta(s, r), over s <= k + l - r.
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
    -- theta is antisymmetric.
    SELECT j, l, i, k, (d - n) % d, d FROM upper_entries WHERE i < j
)
SELECT i, k, j, l, (n // gcd(n, d))::BIGINT AS numerator, (d // gcd(n, d))::BIGINT AS denominator
FROM entries
ORDER BY i, k, j, l;
COMMENT ON MACRO TABLE phase_theta IS 'Every entry theta_ij(k, l) of any phase ID, listed or not, zeros included: FROM phase_theta(''Z5.r1.2'').';
