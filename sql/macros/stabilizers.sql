-- The graph-state model of a phase ID, spelled as sptdb model spells it.

-- One letter of a Pauli string, with the smallest signed power; NULL for the identity.
CREATE MACRO _letter(head, site, exponent, modulus) AS [
    CASE WHEN residue <> 0 THEN head || '[' || site || ']' || CASE
        WHEN residue = 1 THEN '' WHEN 2 * residue > modulus THEN '^' || (residue - modulus) ELSE '^' || residue END END
    FOR residue IN [_mod(exponent, modulus)]
][1];

CREATE MACRO phase_stabilizers(id) AS TABLE
WITH blocks AS (
    -- gamma(t) = (-1/t)^r sum_a last_column[a + 1] (1 - t)^(r + 1 + a), by Horner's rule.
    SELECT i, j, r, d, order_j, max(j) OVER () > 1 AS numbered, list_reduce(
        [[constant] FOR constant IN list_reverse(last_column) || [0::HUGEINT FOR _z IN range(r + 1)]],
        lambda sofar, added: [
            (coalesce(sofar[place], 0) - coalesce(sofar[place - 1], -added[1])) % d FOR place IN range(1, len(sofar) + 2)
        ]) AS gamma
    FROM _phase_blocks(id)
), terms AS (
    -- The coefficient c of t^distance in gamma, now with its sign (-1)^r.
    SELECT i, j, d, order_j, numbered, unnest(range(-r, r + 2)) AS distance, unnest(gamma) * (1 - r % 2 * 2) AS c
    FROM blocks
), clocks AS (
    -- X_i carries Z_j^(c N_j / d) at that distance, and X_j carries Z_i^c at the opposite one.
    SELECT i, j, distance, c * (order_j // d) AS exponent, order_j AS modulus, numbered FROM terms WHERE i < j OR distance <> 0
    UNION ALL
    SELECT j, i, -distance, c, d, numbered FROM terms WHERE i < j
), letters AS (
    SELECT i, j, distance, _letter('Z' || CASE WHEN numbered THEN j::VARCHAR ELSE '' END, distance, exponent, modulus) AS letter FROM clocks
    UNION ALL
    -- Half of the on-site power stands on each side of the X.
    SELECT i, i, 0, concat_ws(' ', half, 'X' || number || '[0]', half)
    FROM (SELECT i, number, _letter('Z' || number, 0, -total, d) AS half FROM (
        SELECT i, d, CASE WHEN numbered THEN i::VARCHAR ELSE '' END AS number, sum(c) AS total FROM terms WHERE i = j AND distance > 0 GROUP BY ALL
    ))
)
SELECT i, string_agg(letter, ' ' ORDER BY distance, j) AS stabilizer FROM letters GROUP BY i ORDER BY i;
COMMENT ON MACRO TABLE phase_stabilizers IS 'The stabilizers of the model of any phase ID, one Pauli string per factor i: FROM phase_stabilizers(''Z5.r1.4'').';
