"""A report as one self-contained web page."""

import base64

import jinja2

from planner.paths import resource
from planner.report.document import Document


def web_page(document: Document) -> str:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource("report")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["base64"] = lambda data: base64.b64encode(data).decode()
    return pages.get_template("report.html").render(document=document).lstrip()
