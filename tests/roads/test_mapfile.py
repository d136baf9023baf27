"""A map file's errors, and the folders that are derived from it."""

import bz2
import gzip
import sys
import threading
import time

import pytest

from emvrp import InputError
from emvrp.roads.mapfile import MapFile, map_library
from tests.roads.maps import needs_maps

pytestmark = needs_maps

NODES = "".join(f'<node id="{n}" lat="47.{n}" lon="9.{n}"/>' for n in range(1, 200))
XML = f'<?xml version="1.0"?>\n<!-- a map -->\n<osm version="0.6">{NODES}</osm>'.encode()


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EMVRP_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture(params=["xml", "gzip", "bzip2", "pbf"])
def content(request, tmp_path):
    osmium = map_library("osmium")
    with osmium.SimpleWriter(pbf := tmp_path / "whole.osm.pbf") as writer:
        osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(XML, "osm")), writer)
    return {"xml": XML, "gzip": gzip.compress(XML), "bzip2": bz2.compress(XML), "pbf": pbf.read_bytes()}[
        request.param
    ]


def count(path):
    with MapFile(path).reading() as source:
        return sum(1 for _ in map_library("osmium").FileProcessor(source))


def test_a_map_is_known_by_its_content(save, content):
    assert count(save(content, "download")) == 199


def test_a_map_that_is_cut_off_is_named(save, content):
    with pytest.raises(InputError, match=r"half\.osm: the map is cut off or damaged"):
        count(save(content[: len(content) // 2], "half.osm"))


@pytest.mark.parametrize("text", ["", "id,lat,lon\n", "<!DOCTYPE html><html>Not found</html>"])
@pytest.mark.parametrize("packed", [bytes, gzip.compress, bz2.compress])
def test_a_file_that_is_no_map_is_named(save, text, packed):
    with pytest.raises(InputError, match=r"town\.osm\.pbf: this is not an OpenStreetMap extract"):
        MapFile(save(packed(text.encode()), "town.osm.pbf"))


def test_what_is_missing_is_named(save, tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"none\.osm: cannot read the file"):
        MapFile(tmp_path / "none.osm")
    monkeypatch.setitem(sys.modules, "osmium", None)
    with pytest.raises(InputError, match="needs the map extra"):
        MapFile(save(XML, "town.osm"))
    monkeypatch.setattr("emvrp.roads.mapfile.sys", type("sys", (), {"version_info": (3, 11, 9)}))
    with pytest.raises(InputError, match=r"needs Python 3\.12"):
        MapFile(save(XML, "town.osm"))


class Builder(list):
    def __call__(self, folder):
        self.append(folder)
        time.sleep(0.05)
        (folder / "index").write_text("whole")


@pytest.mark.parametrize("name", ["index", "checksums.json"])
@pytest.mark.parametrize("damage", [lambda file: file.unlink(), lambda file: file.write_text("whale")])
def test_a_derived_folder_is_kept_until_it_is_damaged(save, name, damage):
    build = Builder()
    folder = MapFile(save(XML, "town.osm")).derived("index-1", build)
    assert (MapFile(save(XML, "copy.osm")).derived("index-1", build), len(build)) == (folder, 1)
    damage(folder / name)
    MapFile(save(XML, "town.osm")).derived("index-1", build)
    assert ((folder / "index").read_text(), len(build)) == ("whole", 2)
    assert MapFile(save(XML + b"\n", "town.osm")).derived("index-1", build) != folder


def test_an_interrupted_build_leaves_nothing(save):
    def interrupted(folder):
        (folder / "index").write_text("half")
        raise KeyboardInterrupt

    town = MapFile(save(XML, "town.osm"))
    with pytest.raises(KeyboardInterrupt):
        town.derived("index-1", interrupted)
    assert list(town.folder.glob("*/index")) == []


def test_of_two_at_once_one_builds(save):
    town, build = MapFile(save(XML, "town.osm")), Builder()
    threads = [threading.Thread(target=town.derived, args=("index-1", build)) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(build) == 1
