"""
Run the surveys behind the page of findings, and write its tables.

    python doc/survey_periods.py FOLDER [volumes] [codes]

What is found goes to FOLDER, so a run that is stopped goes on where it was.
"""

import argparse
from pathlib import Path

import survey_by_code
import survey_by_volume

TABLES = Path(__file__).parent / "tables"
SURVEYS = {"codes": survey_by_code.tables, "volumes": survey_by_volume.tables}


def write(name, header, rows):
    lines = [".. csv-table::", "   :header-rows: 1", "   :delim: ;", ""]
    lines += ["   " + "; ".join(map(str, row)) for row in [header.split(", "), *rows]]
    (TABLES / f"periods-{name}.txt").write_text("\n".join(lines) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("surveys", nargs="*", help="codes or volumes (default: both)")
    options = parser.parse_args()
    if set(options.surveys) - set(SURVEYS):
        parser.error("the surveys are codes and volumes")
    options.folder.mkdir(parents=True, exist_ok=True)
    for name in options.surveys or SURVEYS:
        for table in SURVEYS[name](options.folder):
            write(*table)


if __name__ == "__main__":
    main()
