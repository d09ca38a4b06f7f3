"""A program written against a release keeps working. A release's list is only ever added to."""

import runpy
from pathlib import Path

HERE = Path(__file__).parent


def test_every_released_call_flag_and_json_key_is_still_there(checkout):
    present = runpy.run_path(HERE / "surface.py")["surface"](checkout / "docs/examples")
    lists = [path.read_text("utf-8").splitlines() for path in HERE.glob("release-*.txt")]
    released = set().union(*lists)
    assert len(released) > 2500
    assert sorted(released - present) == []
