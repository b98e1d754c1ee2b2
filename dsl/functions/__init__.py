"""The built-in functions. Every module here is loaded, so a new function is one new file."""
