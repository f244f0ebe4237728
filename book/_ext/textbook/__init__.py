"""The book's own Sphinx extension: exercises, live cells, listings, and notebooks to download."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from textbook import addresses, exercises, listing, live, notebooks, pdf, punctuation, search, sources


def setup(app: Sphinx) -> ExtensionMetadata:
    # Sphinx loads MathJax only where it sees maths, and it cannot see into a cell's output.
    app.set_html_assets_policy("always")
    addresses.register(app)
    exercises.register(app)
    listing.register(app)
    live.register(app)
    notebooks.register(app)
    pdf.register(app)
    punctuation.register(app)
    search.register(app)
    sources.register(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
