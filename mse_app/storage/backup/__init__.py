"""One archive of all that users have stored: the database, their stocks and their fits."""
