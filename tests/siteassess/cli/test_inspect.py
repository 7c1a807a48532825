import json
import shutil

import pytest

from siteassess.cli import main
from tests.calc.weather.samples import hours
from tests.shared_files import GREENSBORO


def inspect(capsys, *words):
    status = main(["inspect", *map(str, words)])
    return status, *capsys.readouterr()


def test_the_json_has_the_promised_keys_and_no_trace_of_the_path(capsys, tmp_path):
    status, out, _ = inspect(capsys, GREENSBORO, "--json")
    expected = {
        "format": "tmy3", "latitude": 36.1, "longitude": -79.95, "utc_offset_hours": -5, "stamp": "end",
        "step_minutes": 60, "rows": 8760, "columns": ["ghi", "dni", "dhi", "temp_air", "wind_speed"],
        "ghi_kwh_m2": hours()["ghi"].sum() / 1000, "warnings": [],
    }  # fmt: skip
    assert status == 0 and json.loads(out).items() >= expected.items()
    assert inspect(capsys, shutil.copy(GREENSBORO, tmp_path / "other.txt"), "--json")[1] == out


def test_the_text_offers_a_fix_as_flags(capsys, tmp_path):
    hours(0, 40).to_csv(tmp_path / "a.csv")
    status, out, _ = inspect(capsys, tmp_path / "a.csv", "--lat", "36.1", "--lon", "-79.95", "--tz", "-08:00")
    assert status == 0 and "3 hours ahead of the sun" in out and "Try --tz -05:00" in " ".join(out.split())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.csv"], "Cannot open"),
        ([GREENSBORO, "--lat", "95"], "lat"),
        ([GREENSBORO, "--tz", "Mars"], "not a time zone"),
    ],
)
def test_bad_input_exits_with_2_and_prints_no_document(capsys, words, cause):
    status, out, err = inspect(capsys, *words, "--json")
    assert (status, out) == (2, "") and cause in err
