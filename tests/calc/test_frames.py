import numpy as np
import pvlib
import pytest

import calc
from tests.shared_files import GREENSBORO

FRAME = pvlib.iotools.read_tmy3(GREENSBORO, coerce_year=2023)[0]
SITE = {"latitude": 36.1, "longitude": -79.95, "stamp": "end", "albedo": 0.2}
HAY_DAVIES = {"sky": "hay-davies", "objective": "insolation"}


def test_a_pvlib_frame_gives_the_known_answer():
    result = calc.optimise_frame(FRAME, **SITE, gcr=0.5, **HAY_DAVIES)
    assert isinstance(result, calc.Result)
    assert (result.annual.tilt, result.annual.kwh_m2) == (
        pytest.approx(24.0, abs=0.3),
        pytest.approx(1705.1, rel=0.003),
    )


def test_sweep_takes_arrays_and_ranges_and_marks_what_cannot_stand():
    with pytest.warns(UserWarning, match="No yield for 2 of 8 designs"):
        table = calc.sweep_frame(
            FRAME, **SITE, tilt=np.array([24, 60]), azimuth="170:180:10", gcr=[0.5, 1.2], **HAY_DAVIES
        )
    assert list(table) == ["tilt", "azimuth", "gcr", "kwh_m2"]
    table = table.set_index(["tilt", "azimuth", "gcr"])["kwh_m2"]
    assert table[24, 180, 0.5] == pytest.approx(1705.1, rel=0.003)
    assert table[table.isna()].index.tolist() == [(24, 170, 1.2), (24, 180, 1.2)]


def test_bad_options_raise_the_public_error():
    with pytest.raises(calc.InputError, match="pitch"):
        calc.optimise_frame(FRAME, **SITE, pitch=0)


def test_a_second_position_is_refused():
    with pytest.raises(calc.InputError, match="lat: 10 differs from the frame's position"):
        calc.optimise_frame(FRAME, **SITE, lat=10)
