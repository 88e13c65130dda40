"""Models in the plane: a diagonal circuit on |+⟩, which is one gate on every site."""
