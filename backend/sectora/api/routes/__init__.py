"""The routes. Each passes its request to the store or the service, which decide what is allowed."""
