"""The Sphinx directive cpp-header, which shows everything that one public header declares, in the header's order.

Breathe's own doxygenfile would declare the namespace anew for every header, which Sphinx refuses.
"""
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.util.docutils import SphinxDirective


def declarations(xml_folder: Path) -> Iterator[tuple[ElementTree.Element, str]]:
    """Yield Doxygen's element for each declaration at namespace level, with the Breathe directive that shows it."""
    for path in xml_folder.glob("namespace*.xml"):
        namespace = ElementTree.parse(path).getroot()[0]
        for inner in namespace.iterfind("innerclass"):
            compound = ElementTree.parse(xml_folder / f"{inner.get('refid')}.xml").getroot()[0]
            yield compound, f"{{doxygen{compound.get('kind')}}} {inner.text}"
        for member in namespace.iter("memberdef"):
            name = f"{namespace.findtext('compoundname')}::{member.findtext('name')}"
            arguments = member.findtext("argsstring") if member.get("kind") == "function" else ""
            yield member, f"{{doxygen{member.get('kind')}}} {name}{arguments}"


class CppHeader(SphinxDirective):  # type: ignore[misc]
    """Takes a header's name as it is included, such as mg/rule.hpp."""

    required_arguments = 1

    def run(self) -> list[Any]:
        """Sphinx calls this for the nodes that replace the directive."""
        header = self.arguments[0]
        found = sorted((int(location.attrib["line"]), directive)
                       for element, directive in declarations(Path(self.config.breathe_projects["mg"]))
                       for location in element.iterfind(f"location[@file='{header}']"))
        members = self.parse([directive for _, directive in found])
        # This is parsed last, because it would otherwise claim the targets of all links to the members.
        summary = self.parse([f"{{doxygenfile}} {header}\n:sections: briefdescription detaileddescription"])
        return [summary, members]

    def parse(self, directives: list[str]) -> Any:
        """Return a node with the output of these directives."""
        container = nodes.container()
        markdown = "".join(f"```{directive}\n```\n" for directive in directives)
        self.state.nested_parse(StringList(markdown.splitlines()), self.content_offset, container)
        return container


def setup(app: Any) -> None:
    """Sphinx calls this when it loads the extension."""
    app.add_directive("cpp-header", CppHeader)
