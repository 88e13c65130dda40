-- Where does a ring tell every phase apart although it breaks some of the symmetry?
SELECT group_name, rank, response_period, ring_period
FROM classifications JOIN groups USING (group_name)
WHERE response_period < ring_period AND rank >= 2 AND group_order <= 8
ORDER BY group_order, group_name, rank;
