"""The XML of DesignTheory.org: each <blocks> is a design, and the rest states its properties."""

import re
from xml.etree import ElementTree

from exactcs._files.grids import Grid, Line
from exactcs._files.source import Source
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError


def recognises(source: Source) -> bool:
    start = source.head.lstrip()
    return start.startswith(("<?xml", "<!", "<list_of_designs")) or bool(re.match(r"<[^>]*>\s*<", start))


def read(source: Source) -> list[Variable]:
    if "<!ENTITY" in source.text:
        raise ExactCSError("XML that defines entities is not read")
    try:
        root = ElementTree.fromstring(source.text.lstrip().encode(errors="replace").decode())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise ExactCSError(f"the XML is damaged or incomplete ({error})") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if not (designs := list(root.iter("block_design"))):
        raise ExactCSError("this is XML or HTML, but not a list of block designs")
    if source.request.wanted != "design":
        raise ExactCSError("this is a list of block designs: read it with read_design (--design)")
    return only(*map(_blocks, designs))


def _blocks(design: ElementTree.Element) -> Grid:
    blocks = design.findall("blocks/*")
    if any(
        block.tag != "block" or any(point.tag != "z" or len(point) for point in block) for block in blocks
    ):
        raise ExactCSError("<blocks> should hold only <block>, and <block> only <z>")
    between = (text for block in blocks for text in [block.text, *(point.tail for point in block)])
    if any(text and text.strip() for text in between):
        raise ExactCSError("each point of a <block> should stand in a <z> of its own")
    lines = [Line(k, [(point.text or "").strip() for point in block]) for k, block in enumerate(blocks, 1)]
    counts = {"b": len(lines), "v": len({point for line in lines for point in line.cells})}
    for key, count in counts.items():
        if design.get(key, str(count)) != str(count):
            raise ExactCSError(
                f"a design is said to have {key} = {design.get(key)!r}, but its blocks give {count}"
            )
    return Grid(lines, "removed")
