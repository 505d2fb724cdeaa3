"""Results as documents. `render/` writes them; the other packages only yield blocks and draw figures."""
