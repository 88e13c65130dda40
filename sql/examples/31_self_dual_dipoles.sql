-- Which dipole phases of each Z_N, up to N = 32, are their own duals under gauging?
-- The label k goes to −1/k, so these are the square roots of −1 modulo N.
-- In FILTER, dual_id sees only the joined rows. In WHERE it would see every group's.
SELECT group_name, list(phase_id ORDER BY label) FILTER (dual_id(phase_id) = phase_id) AS self_dual
FROM phases JOIN groups USING (group_name)
WHERE rank = 1 AND exponent = group_order AND group_order BETWEEN 2 AND 32
GROUP BY group_name, group_order
HAVING self_dual IS NOT NULL
ORDER BY group_order;
