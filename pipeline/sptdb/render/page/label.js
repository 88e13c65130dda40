// The form that picks a phase by its label.
