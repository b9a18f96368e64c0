"""Every hyperbolic {k,q}, by the gap rule."""
