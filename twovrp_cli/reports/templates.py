"""The templates of the web pages, in which users' text is escaped."""

import jinja2


def template(package: str, name: str) -> jinja2.Template:
    """From the package's folder `templates`."""
    loader = jinja2.PackageLoader(package)
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True).get_template(name)
