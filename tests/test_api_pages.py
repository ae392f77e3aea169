"""Every public object has a page, and the manual needs no other project's inventory to build."""

import pkgutil
import re
import runpy
import socket
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
INVENTORY = b"# Sphinx inventory version 2\n"


def listed_names():
    index = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    return re.findall(r"^ +~(skanalogous\.[\w.]+)$", index, re.MULTILINE)


@pytest.fixture
def conf(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return runpy.run_path(str(ROOT / "docs" / "conf.py"))


def test_every_public_object_is_listed_once():
    lines = (ROOT / "tests" / "public_interface.txt").read_text().splitlines()
    public = {pkgutil.resolve_name(line) for line in lines if line.startswith("skanalogous.")}
    listed = [pkgutil.resolve_name(name) for name in listed_names()]
    assert set(listed) == public
    assert len(listed) == len(public)


def test_links_use_the_names_of_the_pages(conf):
    assert set(conf["PAGE_NAMES"].values()) == set(listed_names())


def test_the_inventories_that_a_server_has_are_used(conf, tmp_path):
    (served := tmp_path / "served").mkdir()
    (served / "sklearn.inv").write_bytes(INVENTORY)
    (served / "numpy.inv").write_bytes(b"<html>Please sign in to this network.</html>")
    handler = partial(SimpleHTTPRequestHandler, directory=served)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        mapping = conf["fetch_inventories"](f"http://127.0.0.1:{server.server_port}", tmp_path)
        server.shutdown()
    assert mapping == {"sklearn": (conf["MANUALS"]["sklearn"], str(tmp_path / "sklearn.inv"))}
    assert (tmp_path / "sklearn.inv").read_bytes() == INVENTORY


@pytest.mark.parametrize("listens", [False, True], ids=["closed", "silent"])
def test_a_server_that_does_not_answer_is_passed_over(conf, tmp_path, listens):
    fetch = conf["fetch_inventories"]
    fetch.__globals__["PATIENCE"] = 0.2
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        start = time.monotonic()
        assert fetch(f"http://127.0.0.1:{port.getsockname()[1]}", tmp_path) == {}
    assert time.monotonic() - start < 4


def test_none_makes_no_request_and_a_typo_is_refused(conf, tmp_path):
    fetch, requests = conf["fetch_inventories"], []
    fetch.__globals__["urlopen"] = lambda request, timeout: requests.append(request)
    assert fetch("none", tmp_path) == {}
    with pytest.raises(ValueError, match="SKANALOGOUS_INVENTORIES"):
        fetch("off", tmp_path)
    assert not requests
