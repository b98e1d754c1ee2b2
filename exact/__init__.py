"""Exact numbers and the characters made of them, shared by the language and the backend."""
