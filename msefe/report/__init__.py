"""Results as documents. `render/` writes them; the other packages yield blocks, and draw the figures in them."""
