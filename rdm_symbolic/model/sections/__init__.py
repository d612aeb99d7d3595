"""Cross-sections. They lie in the model because the exact and the numeric method both read them."""
