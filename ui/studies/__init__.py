"""What only some studies' pages use."""
