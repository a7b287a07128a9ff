"""HTTP: routes, the request guard, signing in, the router and the frame around each page."""
