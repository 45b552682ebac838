"""Editing a method without writing JSON.

A `Worksheet` holds everything as it was typed. The `*_cards` modules say which questions it is
asked; the page, the method file and the differences between versions all come from those cards.
"""
