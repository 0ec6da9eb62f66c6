"""Running inspections and studies for the store, on local cores or on Celery workers."""
