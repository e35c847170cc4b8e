import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["LANGUAGE"] = "en"  # so that the commands speak English, whatever the system does
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def lab_data():
    """Real records that may not be redistributed, kept beside the checkout."""
    folder = Path(__file__).parents[2] / "shared" / "lab-data"
    if not folder.is_dir():
        pytest.skip("the real lab records are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """A finished run of the example. Its tests are in the xdist group `report`, so that it runs once."""
    import pin

    return pin.run_example(tmp_path_factory.mktemp("example"), "en")
