"""The debugger commands, the same for keys, the console, `--batch` and editors. No Textual."""
