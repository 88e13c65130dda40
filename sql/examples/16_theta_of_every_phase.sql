-- What is the whole θ of each Z5 dipole phase, zeros included?
SELECT p.phase_id, t.*
FROM phases AS p, phase_theta(p.phase_id) AS t
WHERE group_name = 'Z5' AND rank = 1
ORDER BY ALL;
