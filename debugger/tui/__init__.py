"""The Textual app. It draws what the core says, and sends it commands."""
