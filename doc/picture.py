"""
A Sphinx directive: ``.. picture:: description`` draws the last line of the example above it.

The example must stand alone, but for the import of the package. It is doctested like any other.
"""

import hashlib
from pathlib import Path

from docutils import nodes
from sage.repl.preparse import preparse
from sphinx.util.docutils import SphinxDirective


class Picture(SphinxDirective):
    required_arguments = 1
    final_argument_whitespace = True

    def run(self):
        example = [node for node in self.state.parent if isinstance(node, nodes.literal_block)][-1]
        lines = [x[6:] for x in example.astext().splitlines() if x.startswith(("sage: ", "....: "))]
        *setup, last = lines
        names = {}
        exec("from sage.all import *\nfrom sage_halfopen import *", names)
        exec(preparse("\n".join(setup)), names)
        name = hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]
        path = Path(self.env.srcdir, "_build", "pictures", f"{name}.png")
        path.parent.mkdir(parents=True, exist_ok=True)
        eval(preparse(last), names).save(str(path))
        return [
            nodes.image(uri=f"/_build/pictures/{name}.png", alt=self.arguments[0], align="center")
        ]


def setup(app):
    app.add_directive("picture", Picture)
