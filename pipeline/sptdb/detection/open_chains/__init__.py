"""The steps by which an open chain is read."""
