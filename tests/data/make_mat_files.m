% A dipole chain of 12 open sites, in the phase Z3.r1.2, for mat_files.tar.xz.
A = zeros(3, 3, 3);
for a = 0:2
  for s = 0:2
    A(a + 1, s + 1, s + 1) = exp(2i * pi / 3 * (a * s - s * s));
  end
end
mps = [{A(1, :, :)}, repmat({A}, 1, 10), {sum(A, 3)}];
energy = -20; note = 'fixed point'; parameters.J = 1;
save('-v6', 'v6.mat', 'A', 'mps', 'energy', 'note', 'parameters');
save('-v7', 'v7.mat', 'A', 'mps', 'energy', 'note', 'parameters');
