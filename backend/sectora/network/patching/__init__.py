"""Writing changes into a network's own text. Each kind of change is a function that queues edits."""
