"""Write the whole checker as one file that runs alone."""

import argparse

from exactcs._checker._bundle import whole_checker
from exactcs._support.atomic import replacing

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m exactcs._checker", description=__doc__)
    parser.add_argument("file", help="where to write it")
    with replacing(parser.parse_args().file) as file:
        file.write(whole_checker().encode())
