"""Moving through a run of any language: timeline, breakpoints and expressions. No Textual."""
