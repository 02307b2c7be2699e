import multiprocessing
import sys

from planner.cli.main import main

if __name__ == "__main__":
    multiprocessing.freeze_support()  # a bundle starts its batch workers through here
    sys.exit(main())
