"""Running one notebook's exercises in a separate kernel, and scoring them."""
