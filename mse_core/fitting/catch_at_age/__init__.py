"""A statistical catch-at-age model, fitted to catches, surveys and the ages in both."""
