"""What only multipoles have: the routes, templates, labels, IDs and orbits."""
