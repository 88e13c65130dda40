-- In which Z2×Z4 quadrupole phases does a charge fail to commute with a quadrupole at the edge?
SELECT phase_id, i, j, numerator, denominator
FROM phase_thetas
WHERE group_name = 'Z2xZ4' AND rank = 2 AND k = 0 AND l = 2
ORDER BY ALL;
