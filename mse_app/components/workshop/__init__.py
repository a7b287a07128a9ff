"""The pages of a workshop. Each step has a `layout`, and a `live` part that others change."""
