"""The tools of the Frontier page: each reads its keys of the URL, and lays out its own parts."""
