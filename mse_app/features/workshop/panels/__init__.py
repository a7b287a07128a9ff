"""A workshop's pages. Each step has a `layout`, and a `live` part that others change."""
