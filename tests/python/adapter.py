"""Answers the requests of spec §14 on standard input."""

import argparse

import faults


def main() -> None:
    known = faults.load()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fault", choices=known, metavar="NAME", help="make this one mistake")
    name = parser.parse_args().fault
    if name is not None:
        faults.install(known[name])

    # Imported late, so that the fault is in place.
    from pysfedv.eval import serve

    serve()


if __name__ == "__main__":
    main()
