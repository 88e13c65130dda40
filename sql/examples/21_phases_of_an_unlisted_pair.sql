-- How many Z7×Z7 dipole phases, which are not listed, have each edge degeneracy, and how many are mirror-symmetric?
-- phases_of works in sptdb query and sptdb export, not in plain DuckDB.
SELECT edge_degeneracy, count(*) AS phases, count_if(mirror_id = phase_id) AS mirror_symmetric
FROM phases_of('Z7 x Z7', 1)
GROUP BY edge_degeneracy
ORDER BY edge_degeneracy;
