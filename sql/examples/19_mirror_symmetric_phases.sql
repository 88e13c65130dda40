-- Which Z2×Z4 quadrupole phases are their own mirror images, and which of those their own conjugates?
SELECT phase_id, edge_degeneracy, copies(phase_id, -1) = phase_id AS self_conjugate
FROM phases
WHERE group_name = 'Z2xZ4' AND rank = 2 AND mirror_id = phase_id
ORDER BY phase_id;
