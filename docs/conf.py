"""Sphinx's settings. From the top of a clone: `sphinx-build -W docs build/site`."""

import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path[:0] = [str(HERE / "_sphinx"), str(HERE.parent)]

import exactcs  # noqa: E402

project = "exactcs"
release = exactcs.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "docstrings",
    "markdown_pages",
    "reference_pages",
]

myst_heading_anchors = 4
smartquotes = False  # They would turn the -- of an option into a dash.
highlight_language = "none"

default_role = "literal"
add_module_names = False
autosummary_generate = False
autodoc_member_order = "bysource"
python_use_unqualified_type_names = True
maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["_sphinx/static"]
html_css_files = ["site.css"]
html_title = f"exactcs {release}"
html_show_copyright = False
html_copy_source = False
html_use_index = False
