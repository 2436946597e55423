"""`chahao console`: a web application over the functions that the commands use.

A request passes `guard` (host, origin, session, size) and becomes a `visit` for one of the `pages`, which read and
change the `office`. `access` holds the sessions, `language` the translations, and `trial` the test before going live.
"""
