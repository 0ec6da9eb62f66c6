"""The renewal study: an ordered programme of pipes to replace."""
