"""What a reader needs to read a figure is in its SVG, and in sight."""

import re

from workbench.core.blocks import Chart, Panel, Series
from workbench.report.charts import as_svg


def test_scales_have_their_numbers_multipliers_and_labels():
    panel = Panel("depth", "rate", [Series([1, 100], [2e-7, 6e-7], "", "line", 0)], log="x")
    svg = as_svg(Chart("name", "caption", [panel])).decode()
    unclipped = re.findall(r'<g id="text_\d+">\s*<text[^>]*>(.*?)<', svg)
    assert unclipped == ["1", "10", "100", "depth", "2", "3", "4", "5", "6", "1e−7", "rate"]
