"""The pages. Each module gives its ROUTES."""
