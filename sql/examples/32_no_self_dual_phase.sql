-- Which pairs of order up to 7 and rank up to 2 have no SPT phase that is its own dual, even up to relabelling G?
-- A chain with one ground state cannot keep their noninvertible symmetry.
SELECT group_name, rank
FROM phases JOIN groups USING (group_name)
WHERE group_order BETWEEN 2 AND 7 AND rank <= 2
GROUP BY group_name, group_order, rank
HAVING count(*) FILTER (phase_of(dual_id(phase_id)).orbit_id = orbit_id) = 0
ORDER BY group_order, group_name, rank;
