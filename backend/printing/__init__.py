"""Printers for results and for the nodes of a derivation."""
