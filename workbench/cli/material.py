"""`material`: a tensile test."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from workbench.cli.output import Output
from workbench.cli.tables import read_options, tensile_options
from workbench.core.blocks import Text
from workbench.core.files import write_report
from workbench.materials.tensile import analyse
from workbench.reading.documents import safe_csv
from workbench.reading.reader import read
from workbench.report.material_page import material_blocks, material_chart


def run(arguments: Namespace) -> Output:
    table = read(arguments.curve, read_options(arguments))
    test = analyse(table, tensile_options(arguments))
    blocks = list(material_blocks(test))
    if arguments.out:
        from workbench.report.pages import single_page

        curve = {
            "true plastic strain": test.true_plastic_strain,
            "true stress (MPa)": test.true_stress,
            "measured": test.true_plastic_strain <= test.measured_to,
        }
        page = single_page(f"Tensile test {Path(table.name).name}", [*blocks, material_chart(test)])
        write_report(
            arguments.out, {"true_curve.csv": safe_csv(pd.DataFrame(curve), 6), "index.html": page}
        )
        blocks.append(Text(f"\nThe fit is drawn in {arguments.out / 'index.html'}."))
    return Output(test.as_dict(), blocks)
