"""What a page is, and the components that several pages share."""
