-- Which pairs have nontrivial phases that are all invisible on some ring?
-- A ring of L sites is blind to them if gcd(L, ring_period) is among blind_lengths.
SELECT group_name, rank, n_phases, ring_period, list(ring_length ORDER BY ring_length) AS blind_lengths
FROM ring_responses JOIN classifications USING (group_name, rank) JOIN groups USING (group_name)
WHERE response_factors = [] AND factors <> [] AND group_order <= 12
GROUP BY group_name, group_order, rank, n_phases, ring_period
ORDER BY group_order, group_name, rank;
