from contextlib import ExitStack

import pytest

from tests.dap.driver import Driver


@pytest.fixture
def connect(tmp_path):
    with ExitStack() as stack:

        def connect(**abilities):
            driver = Driver(tmp_path, **abilities)
            stack.callback(driver.close)
            return driver

        yield connect


@pytest.fixture
def editor(connect):
    return connect(supportsInvalidatedEvent=True)
