"""What the site adds to the pages. They are plain Markdown, so that a Git host shows them too."""

import re

from sphinx.application import Sphinx

LISTED_PAGE = re.compile(r"(?m)^- \[([^]]+)\]\((\w+)\.md\)")
LINK_TO_SCRIPT = re.compile(r"(?m)^\[examples/\w+\.py\]\((\.\./examples/\w+\.py)\)$")
# The pages of `reference_pages`, and the part of the index that they join.
GENERATED = {"Reference": ["api/index", "api/commands"]}


def sidebar(index: str) -> str:
    """A hidden table of contents for each section of the index, with the pages that it lists."""
    tables = []
    for section in index.split("\n## ")[1:]:
        caption = section.partition("\n")[0]
        pages = [f"{title} <{page}>" for title, page in LISTED_PAGE.findall(section)]
        if entries := "\n".join(pages + GENERATED.get(caption, [])):
            tables.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n")
    return "".join(tables)


def extend(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] = source[0].replace("\n## ", sidebar(source[0]) + "\n## ", 1)
    # A link to an example that stands alone on its line is followed by the script itself.
    source[0] = LINK_TO_SCRIPT.sub(r"\g<0>\n\n```{literalinclude} \1\n:language: python\n```", source[0])


def setup(app: Sphinx) -> None:
    app.connect("source-read", extend)
