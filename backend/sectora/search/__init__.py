"""Search algorithms that know nothing of water. All objectives are minimised."""
