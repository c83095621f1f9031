"""The subcommands that LODA adds."""
