"""The conversation with a caller, as events in and actions out, with its prompts and voice."""
