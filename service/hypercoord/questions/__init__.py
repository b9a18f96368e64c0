"""One function per question, from tiles to plain data, for routes, batch, store and commands."""
