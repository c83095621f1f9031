"""One adapter for each language, and the choice between them. Nothing else asks which language it is."""
