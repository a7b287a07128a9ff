"""Work that outlasts a request: submitting, queueing and progress."""
