"""The grammar of a turn: `words.toml` and `rules.toml` are the data, `loading` reads it and `chart` parses with it."""
