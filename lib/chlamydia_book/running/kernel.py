"""The kernel in which papermill executes a chapter: IPython's, started and ended faster."""

from chlamydia_book.garbage import collect_seldom

if __name__ == "__main__":
    collect_seldom()
    from ipykernel.kernelapp import launch_new_instance

    launch_new_instance()
