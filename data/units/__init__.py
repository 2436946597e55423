"""Departments: how their names are built, which is part of which, and what they are called for short."""
