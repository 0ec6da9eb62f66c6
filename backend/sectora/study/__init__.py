"""What all studies share: their common parameters, the steps of a chain, progress, and running the chains."""
