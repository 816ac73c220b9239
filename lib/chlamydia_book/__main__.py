"""Lets `python -m chlamydia_book` stand for `chlamydia-book`."""

from chlamydia_book.cli import main

main()
