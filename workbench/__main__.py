import gc
import sys

from workbench.cli.main import main

if __name__ == "__main__":
    status = main()
    gc.freeze()  # or Python would spend up to a second on collecting what it is about to drop
    sys.exit(status)
