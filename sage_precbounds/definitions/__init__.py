"""A definition in, a proved recurrence out."""
