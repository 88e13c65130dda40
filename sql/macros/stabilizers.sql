-- The graph-state model of a phase ID, spelled as sptdb model spells it.

-- One letter of a Pauli string, with the smallest signed power; NULL for the identity.
CREATE MACRO _letter(head, site, exponent, modulus) AS [
    CASE WHEN residue <> 0 THEN head || '[' || site || ']' || CASE
        WHEN residue = 1 THEN '' WHEN 2 * residue > modulus THEN '^' || (residue - modulus) ELSE '^' || residue END END
    FOR residue IN [_mod(exponent, modulus)]
][1];

-- gamma(t) = (-1/t)^r sum_a last_column[a + 1] (1 - t)^(r + 1 + a), by Horner's rule.
-- The coefficient of t^distance is at distance + r + 1.
CREATE MACRO _gamma(last_column, r, d) AS list_reduce(
    [[constant * (1 - r % 2 * 2)] FOR constant IN list_reverse(last_column) || [0::HUGEINT FOR _z IN range(r + 1)]],
    lambda sofar, added: [
        (coalesce(sofar[place], 0) - coalesce(sofar[place - 1], -added[1])) % d FOR place IN range(1, len(sofar) + 2)
    ]);

CREATE MACRO _named(head, factor, ns) AS head || CASE WHEN len(ns) > 1 THEN factor::VARCHAR ELSE '' END;

-- For i <= j and the coefficient c, X_i carries Z_j^(c N_j / N_i) at that distance, and X_j carries Z_i^c
-- at the opposite one. Half of the on-site power stands on each side of the X. If the halves cancel,
-- they leave a sign.
CREATE MACRO _half(x, ns, r, gammas) AS _mod(-list_sum(gammas[x][1][r + 2:]), ns[x]);
CREATE MACRO _stabilizer(x, ns, r, gammas) AS CASE WHEN 2 * _half(x, ns, r, gammas) = ns[x] THEN '-' ELSE '' END || _joined(flatten([[
    CASE WHEN z = x AND offset_z = 0 THEN [
        concat_ws(' ', half, _named('X', x, ns) || '[0]', half)
        FOR half IN [CASE WHEN 2 * _half(x, ns, r, gammas) <> ns[x] THEN _letter(_named('Z', x, ns), 0, _half(x, ns, r, gammas), ns[x]) END]
    ][1]
    ELSE _letter(_named('Z', z, ns), offset_z,
        CASE WHEN x <= z THEN gammas[x][z - x + 1][r + 1 + offset_z] * (ns[z] // ns[x])
        ELSE gammas[z][x - z + 1][r + 1 - offset_z] END, ns[z]) END
    FOR z IN range(1, len(ns) + 1)] FOR offset_z IN range(-r - 1, r + 2)]), ' ');

CREATE MACRO phase_stabilizers(id) AS TABLE
SELECT i::INTEGER AS i, _stabilizer(i, ns, r, gammas) AS stabilizer
FROM (
    SELECT *, unnest(range(1, len(ns) + 1)) AS i FROM (
        SELECT ns, r, [[_gamma(block, r, ns[lower]) FOR block IN blocks[lower]] FOR lower IN range(1, len(ns) + 1)] AS gammas
        FROM _phase_columns(id)
    )
);
COMMENT ON MACRO TABLE phase_stabilizers IS 'The stabilizers of the model of any phase ID, one Pauli string per factor i: FROM phase_stabilizers(''Z5.r1.4'').';
