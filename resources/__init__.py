"""Rule sets, built-in scenarios, icons and the style sheet."""
