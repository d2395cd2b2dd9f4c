"""How do people ask? Templates, styles and scripts."""
