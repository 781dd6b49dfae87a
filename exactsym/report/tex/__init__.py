"""Reports in LaTeX, for a paper and for a notebook."""
