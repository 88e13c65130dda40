"""Groups, IDs, operators and symmetries as people type them."""
