"""Syncing as the settings say: `once`, and on the server's `schedule`, which gives each run a `process`."""
