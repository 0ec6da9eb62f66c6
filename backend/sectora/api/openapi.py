"""`python -m sectora.api.openapi` prints the schema that the front end's client is generated from."""

import json

from sectora.api.app import describe_api

if __name__ == "__main__":
    print(json.dumps(describe_api().openapi(), indent=2))
