"""The `chahao` command, its settings, and the processes that wire the other packages together."""
