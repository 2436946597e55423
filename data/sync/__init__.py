"""Keeping the directory in step with a source that someone else keeps.

`source` says where that is, `fetching` gets it by way of `ldap` or `web`, `caution` says whether it is safe
to import, and `turns` lets several servers share the work and its outcome.
"""
