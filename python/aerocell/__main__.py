"""`python -m aerocell`."""

from ._command import main

main()
