"""The names database: entries, departments, aliases, readings and the call log."""
