"""An executable book that reproduces five papers on chlamydia testing and screening."""

from chlamydia_book.errors import InputError

__all__ = ["InputError"]
