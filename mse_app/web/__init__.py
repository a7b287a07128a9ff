"""The plumbing of the dashboard: requests, jobs, pages and the frame around them."""
