"""The part that is Margenstern's: {p,3} and {p-2,4}, in closed form."""
