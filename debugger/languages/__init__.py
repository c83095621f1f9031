"""The languages, each in a package that describes itself with one `Language`, and the choice between them."""
