"""What only one kind of phase has. A `Phase` of another kind raises `BadInput` for it."""
