"""`python -m agsfem` is the `agsfem` command."""

from agsfem.cli.main import main

if __name__ == "__main__":
    main()
