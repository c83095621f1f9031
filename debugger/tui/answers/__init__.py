"""How the screen shows each of the common answers. A language's own are in its `LanguageScreen`."""
