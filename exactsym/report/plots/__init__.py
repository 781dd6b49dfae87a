"""Pictures of the values at which a family has a unitary."""
