"""What a room knows, and the commands that change it. Its state is all stored."""
