"""`python -m sectora` is the `sectora` command."""

from sectora.cli import main

if __name__ == "__main__":
    main()
