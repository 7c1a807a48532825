"""Options that the service's commands share."""

import argparse
from pathlib import Path


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        help="where the embedded database lives (default: SITEASSESS_DATA_DIR, else data/ in a checkout, "
        "else ~/.local/share/siteassess)",
    )


def add_address(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=_port, default=8000, metavar="N", help="default: 8000; 0 for any free one"
    )
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")


def add_concurrency(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--concurrency",
        type=_concurrency,
        metavar="N",
        help="jobs run at once (default: the cores, from 2 to 4)",
    )


def _port(text: str) -> int:
    return _whole_number(text, 0, 65535)


def _concurrency(text: str) -> int:
    return _whole_number(text, 1, 256)


def _whole_number(text: str, low: int, high: int) -> int:
    if not text.isdecimal() or not low <= int(text) <= high:
        raise argparse.ArgumentTypeError(f"must be a whole number from {low} to {high}, not {text!r}")
    return int(text)
