"""Answers the requests of spec §14 and §23 on standard input.

usage: adapter.py [--fault NAME]

With --fault it makes the one mistake of that name in faults/*.toml.
"""

import gc
import sys


def main() -> None:
    # Starting is most of the cost of a fault, so there is no argparse and no early collection.
    gc.set_threshold(100_000)
    match sys.argv[1:]:
        case []:
            pass
        case ["--fault", name]:
            import faults

            faults.install(faults.find(name) or sys.exit(f"no such fault in faults/: {name}"))
        case ["-h" | "--help"]:
            print(__doc__)
            return
        case _:
            sys.exit(__doc__)

    # Imported late, so that the fault is in place.
    from pysfedv.eval import serve

    gc.freeze()
    serve()


if __name__ == "__main__":
    main()
