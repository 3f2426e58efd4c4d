"""Write the whole checker as one file that runs alone."""

import argparse

from exactcs._checker._bundle import whole_checker
from exactcs._support.atomic import replacing
from exactcs._support.errors import ExactCSError


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m exactcs._checker", description=__doc__)
    parser.add_argument("file", help="where to write it")
    parser.add_argument("modules", nargs="*", help="modules that it must have; it has all in any case")
    options = parser.parse_args()
    try:
        text = whole_checker(options.modules)
        with replacing(options.file) as file:
            file.write(text.encode())
    except ExactCSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
