"""The Debug Adapter Protocol, for editors: a thin layer over the session and the command table."""
