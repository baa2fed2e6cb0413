"""Programs from the system's packages, which not every machine has."""

import os
import shutil

import pytest


def program(name):
    # An ordinary user's PATH leaves out the folders that hold servers.
    found = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], "/usr/local/sbin", "/usr/sbin"]))
    if found:
        return found
    missing = f"{name} is not installed. On Debian: apt-get install {name}"
    if os.environ.get("SHEARBOOK_TEST_REQUIRE_ALL") == "1":
        pytest.fail(missing)
    pytest.skip(missing)
