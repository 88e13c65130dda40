"""The steps by which an infinite chain is brought to canonical form."""
