"""A result as text, LaTeX, JSON or a picture."""
