"""The names database: entries, departments, aliases, readings and the call log.

In the order in which a list becomes a directory:

- `lists` reads a file as `cards`, with `notices` of what may be amiss; `sync` gets one from a server or a URL.
- `importing` and `editing` plan a change to the `contents`, minding `corrections` and `privacy`.
- `history` commits it to the `database` (`schema`, `migrations`), and `store` reads it back.
- `pronouncing` makes the `directory` that is listened for, with `readings` and `units`.

For the administrator there are `search`, `checks` and `short_names`, and for calls `calls`, `call_log` and
`statistics`. `sample` is a fictional university.
"""
