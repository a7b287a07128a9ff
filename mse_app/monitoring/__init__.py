"""What a host watches: logs, counts and the process's memory."""
