"""Writes docs/api before each build, and links each mention of a public name to its page."""

import re
import shutil
from pathlib import Path

from api_text import PROGRAM, PUBLIC, pages
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

TARGETS = {path.rpartition(".")[2]: path for path in PUBLIC}
MENTION = re.compile(r"(ec\.|fb\.)?(\w+)(\(.*\))?")


def write_pages(app: Sphinx) -> None:
    folder = Path(app.srcdir, "api")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, text in pages():
        (folder / name).write_text(text, encoding="utf-8")


def is_a_command(span: nodes.literal) -> bool:
    """Some functions share their name with a command. The heading above says which is meant."""
    section = span.parent
    while not isinstance(section, nodes.section | nodes.document):
        section = section.parent
    return span.astext() in PROGRAM.commands and "command" in section[0].astext().lower()


def link_names(app: Sphinx, tree: nodes.document) -> None:
    """A code span that holds a public name becomes a link to its page."""
    for span in list(tree.findall(nodes.literal)):
        match = MENTION.fullmatch(span.astext())
        if not match or match[2] not in TARGETS or is_a_command(span):
            continue
        if not isinstance(span.parent, nodes.paragraph):  # It is in a link, a heading or a signature.
            continue
        link = addnodes.pending_xref("", refdomain="py", reftype="obj", reftarget=TARGETS[match[2]])
        span.parent.replace(span, link)
        link += span


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_pages)
    app.connect("doctree-read", link_names)
