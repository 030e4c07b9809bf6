"""Lives: how long units ran, and whether each failed, in any of the layouts in which people keep them."""
