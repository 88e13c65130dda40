-- What does a ring of 12 sites keep of the quadrupole symmetry, and does it tell every phase apart?
SELECT group_name, kept_factors, response_factors, 12 % response_period = 0 AS tells_all
FROM ring_responses JOIN classifications USING (group_name, rank) JOIN groups USING (group_name)
WHERE ring_length = gcd(12, ring_period) AND rank = 2 AND group_order <= 9
ORDER BY group_order, group_name;
