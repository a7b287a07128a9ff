"""The OM that rests on a catch-at-age fit of the stock's own data."""
