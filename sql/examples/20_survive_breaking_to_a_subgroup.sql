-- What is left of each Z2×Z4 dipole phase when G is broken to the Z4 that h = g1 g2 generates?
-- θ is bilinear, so θ_hh(0, 1) is the sum of θ_ij(0, 1) over i and j. In quarter turns, it is the new label.
SELECT p.phase_id, id_of('Z4', 1, [coalesce(sum(4 * numerator // denominator), 0)]) AS surviving_id
FROM phases AS p
LEFT JOIN phase_thetas AS t ON t.phase_id = p.phase_id AND k = 0 AND l = 1
WHERE p.group_name = 'Z2xZ4' AND p.rank = 1
GROUP BY p.phase_id
ORDER BY p.phase_id;
