from pathlib import Path

import pytest

from outside import DATA


@pytest.fixture(autouse=True)
def _needs_the_data():
    if not Path(DATA).is_dir():
        pytest.skip(f"no outside data in {DATA}; set DIJKTOETS_DATA")
