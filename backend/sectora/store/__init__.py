"""The database: its tables, and every query with the permission that it needs."""
