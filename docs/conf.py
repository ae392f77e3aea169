"""Sphinx settings. Build with: sphinx-build -W docs docs/_build

The build runs the examples, and writes docs/gallery/ and docs/generated/. For a quick build that
runs no example, add ``-D plot_gallery=0``.

Types link to other projects' manuals by their inventories, which are lists of their pages. The
environment variable SKANALOGOUS_INVENTORIES says where those come from:

- Unset: from each manual's own site.
- "none": nowhere. The build makes no request, and those types are plain text.
- A URL, also file://: from there, as URL/sklearn.inv and so on, by the names in `MANUALS`.

An inventory that does not arrive within `PATIENCE` is left out, and the build passes.
"""

import os
import shutil
import tempfile
import threading
import time
from http.client import HTTPException
from importlib import import_module
from pathlib import Path
from urllib.request import Request, urlopen

import skanalogous

DOCS = Path(__file__).resolve().parent
EXAMPLES = DOCS.parent / "examples"
# From the simplest to the most advanced. Any other example stands at the star.
EXAMPLE_ORDER = [
    "clusters_and_loops.py",
    "digits.py",
    "two_sets_of_digits.py",
    "grid_search.py",
    "pca_and_kmeans.py",
    "kmeans_pipeline.py",
    "how_it_works.py",
    "compare_scores.py",
    "single_cell.py",
    "neurons.py",
    "sphere_void.py",
    "*",
    "trefoil_and_cylinder.py",
    "two_tori.py",
]
MANUALS = {
    "python": "https://docs.python.org/3/",
    "numpy": "https://numpy.org/doc/stable/",
    "scipy": "https://docs.scipy.org/doc/scipy/",
    "sklearn": "https://scikit-learn.org/stable/",
    "matplotlib": "https://matplotlib.org/stable/",
    "joblib": "https://joblib.readthedocs.io/en/stable/",
}
# In seconds, for all inventories together.
PATIENCE = 5
# Where several of these export an object, its page has the name in the first.
MODULES = ["", ".metrics", ".plot", ".datasets", ".homology", ".matching", ".estimators"]
PAGE_NAMES = {
    name: f"skanalogous{suffix}.{name}"
    for suffix in reversed(MODULES)
    for name in import_module(f"skanalogous{suffix}").__all__
}

project = "skanalogous"
release = skanalogous.__version__
copyright = "the skanalogous developers"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.intersphinx",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]
html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["custom.css"]
# Quotation marks mostly stand around a parameter's value, which must be fit to copy.
smartquotes = False
default_role = "py:obj"
myst_heading_anchors = 3

autodoc_typehints = "none"
autodoc_member_order = "bysource"
toc_object_entries_show_parents = "hide"
numpydoc_show_class_members = False
numpydoc_attributes_as_param_list = True
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
numpydoc_xref_aliases = PAGE_NAMES | {
    # Where an inventory is missing, numpydoc's own links for these warn, or read "python:int".
    **{name: f":obj:`{name}`" for name in ("bool", "int", "float", "str", "list", "tuple", "dict")},
    **{name: f":obj:`{name}`" for name in ("None", "True", "False", "ValueError")},
    "callable": ":obj:`callable <collections.abc.Callable>`",
    "iterable": ":obj:`iterable <collections.abc.Iterable>`",
    "sequence": ":obj:`sequence <collections.abc.Sequence>`",
    "array-like": ":obj:`array-like <numpy.typing.ArrayLike>`",
    "array": "numpy.ndarray",
    "sparse": ":obj:`sparse <scipy.sparse>`",
    "Axes": "matplotlib.axes.Axes",
    "Colormap": "matplotlib.colors.Colormap",
    "Figure": "matplotlib.figure.Figure",
    "Legend": "matplotlib.legend.Legend",
    "Pipeline": "sklearn.pipeline.Pipeline",
    "UndefinedMetricWarning": "sklearn.exceptions.UndefinedMetricWarning",
}

sphinx_gallery_conf = {
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "backreferences_dir": "generated/backreferences",
    "doc_module": ("skanalogous",),
    "capture_repr": (),
    "remove_config_comments": True,
    "download_all_examples": False,
    "write_computation_times": False,
    "show_signature": False,
}


def fetch_inventories(source: str, folder: Path) -> dict[str, tuple[str, str]]:
    """Save the inventories that arrive in time, and give intersphinx's mapping for those.

    Left to itself, intersphinx warns of each that it cannot reach, which fails the build.
    """
    if source == "none":
        return {}
    arrived = {}

    def fetch(name: str) -> None:
        url = f"{source.rstrip('/')}/{name}.inv" if source else f"{MANUALS[name]}objects.inv"
        request = Request(url, headers={"User-Agent": f"skanalogous-docs/{release}"})
        try:
            with urlopen(request, timeout=PATIENCE) as response:
                content = response.read()
        except (OSError, HTTPException):
            return
        # A proxy may answer with a page of its own.
        if content.startswith(b"# Sphinx inventory"):
            arrived[name] = content

    if source and "://" not in source:
        raise ValueError(f'SKANALOGOUS_INVENTORIES={source!r} is not valid. Give "none", or a URL.')
    # Looking up a host has no timeout, so a thread that is late is left behind.
    threads = [threading.Thread(target=fetch, args=[name], daemon=True) for name in MANUALS]
    deadline = time.monotonic() + PATIENCE
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    mapping = {}
    for name, content in sorted(arrived.copy().items()):
        (folder / f"{name}.inv").write_bytes(content)
        mapping[name] = (MANUALS[name], str(folder / f"{name}.inv"))
    return mapping


def link_other_manuals(app, config):
    source = os.environ.get("SKANALOGOUS_INVENTORIES", "")
    config.intersphinx_mapping = fetch_inventories(source, Path(app.scratch.name))
    if missing := [name for name in MANUALS if name not in config.intersphinx_mapping]:
        print(f"No inventory, and so no links, for: {', '.join(missing)}.")


def prepare_gallery(app, config):
    """An example saves its figures where it runs, which is in its own folder. So run copies."""
    from sphinx_gallery.sorting import ExplicitOrder

    copies = Path(app.scratch.name, "examples")
    copies.mkdir()
    for path in [*EXAMPLES.glob("*.py"), EXAMPLES / "GALLERY_HEADER.rst"]:
        shutil.copy(path, copies)
    config.sphinx_gallery_conf |= {
        "examples_dirs": str(copies),
        "within_subsection_order": ExplicitOrder(EXAMPLE_ORDER),
    }


def remove_stale_pages(app, config):
    """sphinx-gallery runs an example again only if it has changed, and never removes a page."""
    changed = max(path.stat().st_mtime for path in Path(skanalogous.__file__).parent.rglob("*.py"))
    for checksum in (DOCS / "gallery").glob("*.py.md5"):
        if checksum.stat().st_mtime < changed:
            checksum.unlink()
    for page in (DOCS / "gallery").glob("*.rst"):
        if page.stem != "index" and not (EXAMPLES / f"{page.stem}.py").exists():
            page.unlink()
    shutil.rmtree(DOCS / "generated", ignore_errors=True)


def link_public_name(app, env, node, text):
    """Let a docstring in any module write `Match.status`, or any path that exports Match."""
    parts = node["reftarget"].split(".")
    if parts[0] == "skanalogous":
        parts = parts[2:] if len(parts) > 2 and f".{parts[1]}" in MODULES else parts[1:]
    if node.get("refdomain") != "py" or not parts or parts[0] not in PAGE_NAMES:
        return None
    page, python = PAGE_NAMES[parts[0]], env.get_domain("py")
    # An attribute in a class's own list has no anchor, so it links to the class.
    target = name if (name := ".".join([page, *parts[1:]])) in python.objects else page
    return python.resolve_xref(env, node.get("refdoc"), app.builder, "obj", target, node, text)


def setup(app):
    app.scratch = tempfile.TemporaryDirectory()
    for step in (link_other_manuals, prepare_gallery, remove_stale_pages):
        # Before the extensions read their settings.
        app.connect("config-inited", step, priority=1)
    app.connect("missing-reference", link_public_name, priority=400)
