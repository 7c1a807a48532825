"""Ten years of minutes through the real service: up, read by a worker, and down again.

Run `python -m benchmarks.upload [--years 10]`. The years are copies of DTU's measurements at Lyngby in 2016.
"""

from benchmarks.timing import report  # isort: skip

import argparse
import hashlib
import shutil
import sys
import tempfile
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from calc.weather.options import ReadOptions
from calc.weather.reader import Source, read_weather
from tests.shared_files import WEATHER
from tests.support.service import Service

LYNGBY = {"latitude": 55.79064, "longitude": 12.52505}
WORKER_LIMIT = 1.5e9
_PART = b'--B\r\nContent-Disposition: form-data; name="file"; filename="minutes.csv"\r\n\r\n'
_END = b"\r\n--B--\r\n"


def write_years(path: Path, count: int) -> None:
    options = ReadOptions(lat=LYNGBY["latitude"], lon=LYNGBY["longitude"])
    year = read_weather([Source.of(WEATHER / "stations/lyngby-2016.zip")], options).weather
    frame = pd.DataFrame({"ghi": year.ghi, "dni": year.dni, "dhi": year.dhi}, index=year.time)
    frame = frame[(frame.index.year == 2016) & (frame.index.strftime("%m-%d") != "02-29")]
    # A logger's other channels, which bring a row to about 95 bytes.
    for channel in range(6):
        frame[f"channel_{channel}"] = np.random.default_rng(channel).uniform(100, 999, len(frame))
    header, _, rows = frame.to_csv(index_label="time", float_format="%.4f", date_format="%FT%TZ").partition(
        "\n"
    )
    with path.open("w") as file:
        file.write(header)
        for number in range(2021 - count, 2021):
            file.write(f"\n{rows.rstrip()}".replace("\n2016-", f"\n{number}-"))


@contextmanager
def watching_memory(service: Service, word: str) -> Iterator[dict[str, float]]:
    """The largest of the processes whose command holds `word`, and the most that one of them grew."""
    seen, first, done = {"peak": 0.0, "growth": 0.0}, {}, threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            for process in service.family():
                with suppress(psutil.Error):
                    if word in " ".join(process.cmdline()[1:]):
                        size = process.memory_info().rss
                        growth = size - first.setdefault(process.pid, size)
                        seen.update(peak=max(seen["peak"], size), growth=max(seen["growth"], growth))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield seen
    finally:
        done.set()
        watcher.join()


def compress_and_hash(path: Path) -> str:
    """The work that storing the file cannot avoid."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(2**21):
            zlib.compress(block, 1)
            digest.update(block)
    return digest.hexdigest()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=10)
    with tempfile.TemporaryDirectory() as folder, Service(folder, "--no-demo") as service:
        path, body = Path(folder, "minutes.csv"), Path(folder, "body")
        write_years(path, parser.parse_args().years)
        with path.open("rb") as source, body.open("wb") as target:
            target.write(_PART)
            shutil.copyfileobj(source, target)
            target.write(_END)
        api = service.add_user("bench")
        site = api.post(f"/projects/{api.post('/projects', name='P')['id']}/sites", name="Lyngby", **LYNGBY)

        clock = [time.perf_counter()]
        checksum = compress_and_hash(path)
        clock.append(time.perf_counter())
        with watching_memory(service, "web_server") as web, watching_memory(service, "worker") as worker:
            with body.open("rb") as stream:
                kind = {"Content-Type": "multipart/form-data; boundary=B"}
                series = api.request("POST", f"/sites/{site['id']}/series", data=stream, headers=kind).json()
            clock.append(time.perf_counter())
            while (series := api.get(f"/series/{series['id']}"))["status"] in ("queued", "running"):
                time.sleep(0.5)
            clock.append(time.perf_counter())
            digest = hashlib.sha256()
            for block in api.request("GET", f"/files/{series['files'][0]['id']}", stream=True).iter_content(
                2**20
            ):
                digest.update(block)
            clock.append(time.perf_counter())
        pd.read_csv(path, usecols=["time", "ghi", "dni", "dhi"], parse_dates=["time"], date_format="ISO8601")
        clock.append(time.perf_counter())
        size = path.stat().st_size

    if series["status"] != "done":
        sys.exit(f"The series is {series['status']}: {series['message']}")
    bare, up, read, down, pandas = np.diff(clock)
    report(f"Uploading {size / 1e6:.0f} MB", f"{up:.1f} s, {up / bare:.1f} × compressing and hashing it")
    report(
        f"Reading {series['report']['rows']:,} rows", f"{read:.1f} s, {read / pandas:.1f} × pandas.read_csv"
    )
    met = [
        report("Downloading it, byte for byte", f"{down:.1f} s", digest.hexdigest() == checksum),
        report("A web process's growth", f"{web['growth'] / 1e6:.0f} MB", web["growth"] < 1e8),
        report("The worker's peak memory", f"{worker['peak'] / 1e6:.0f} MB", worker["peak"] < WORKER_LIMIT),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
