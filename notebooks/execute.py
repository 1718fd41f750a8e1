"""
Execute the notebooks on the ``sagemath`` kernel, and store their outputs.

With ``--check`` nothing is written, and a stored text output that differs is an error.
"""

import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

WIDGET = "application/vnd.jupyter.widget-view+json"


def lasting(cell):
    """Return the outputs without progress bars, and without widgets, which need a kernel."""
    for output in cell.outputs:
        if "text" in output:
            output.text = re.sub(r".*\r", "", output.text)
    return [x for x in cell.outputs if x.get("text") != "" and WIDGET not in x.get("data", {})]


def texts(cell):
    return [output.get("text") or output.data.get("text/plain") for output in cell.outputs]


def execute(path):
    """Return the notebook with new outputs. Any error or warning, in a widget too, is fatal."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook, timeout=600, record_timing=False, coalesce_streams=True, kernel_name="sagemath"
    ).execute()
    widgets = notebook.metadata.pop("widgets", {}).get("application/vnd.jupyter.widget-state+json")
    holders = [model["state"] for model in widgets["state"].values()] if widgets else []
    for holder in holders + notebook.cells:
        for output in holder.get("outputs", []):
            if output["output_type"] == "error" or output.get("name") == "stderr":
                sys.exit(f"{path.name}: {output}")
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = lasting(cell)
    return notebook


def main(check):
    for path in sorted(Path(__file__).parent.glob("*.ipynb")):
        print(path.name, flush=True)
        notebook = execute(path)
        if not check:
            nbformat.write(notebook, path)
            continue
        for old, new in zip(nbformat.read(path, as_version=4).cells, notebook.cells):
            if new.cell_type == "code" and texts(old) != texts(new):
                sys.exit(f"{new.source}\ngives {texts(new)}\nbut {path.name} has {texts(old)}")


if __name__ == "__main__":
    main("--check" in sys.argv[1:])
