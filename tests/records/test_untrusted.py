"""A file can make Sectora open nothing else, and one that is too large or damaged is refused in words."""

import contextlib
import io
import os
import random
import socket
import sqlite3
import stat
import zipfile

import pyproj
import pytest

from sectora.errors import InputError
from sectora.records import Upload, upload
from sectora.records.importing import read_record, require_a_match
from tests.records.files import CRS, FORMATS, geojson, layer, point, street, written, zipped

STREET = street().done()
POINTS = [point(100, 0), point(200, 0), point(300, 0)]


def read(data):
    return require_a_match(read_record(STREET, Upload("upload", data), "hydrants", CRS)).value


@pytest.fixture(params=["address", "path"])
def bait(request, tmp_path):
    """The test's own listening socket, or its own named pipe. The test fails if either is opened."""
    if request.param == "address":
        with socket.create_server(("127.0.0.1", 0)) as server:
            yield f"http://127.0.0.1:{server.getsockname()[1]}/bait"
            server.setblocking(False)
            with pytest.raises(BlockingIOError):
                server.accept()
    else:
        os.mkfifo(tmp_path / "bait")
        with io.FileIO(os.open(tmp_path / "bait", os.O_RDWR | os.O_NONBLOCK), "r+") as pipe:
            pipe.write(b"?" * 60_000)
            yield str(tmp_path / "bait")
            assert len(pipe.read()) == 60_000


def altered(script, *values):
    with contextlib.closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
        database.deserialize(layer("gpkg", POINTS).data)
        for statement in script:
            database.execute(statement, values[: statement.count("?")])
        return database.serialize()


def definitions(bait):
    plain = pyproj.CRS(CRS).to_wkt("WKT1_ESRI")
    yield plain[:-1] + f',EXTENSION["PROJ4","+proj=utm +zone=30 +nadgrids={bait}"]]'
    yield plain.replace("298.257222101]", f'298.257222101],EXTENSION["PROJ4_GRIDS","{bait}"]')
    yield plain.replace('"Transverse_Mercator"', f'"PROJ utm init={bait}:1"')
    yield f"+init={bait}:1"
    yield bait


def test_a_coordinate_system_that_refers_elsewhere_is_refused(bait):
    links = [{"type": "link", "properties": {"href": bait}}, {"type": "name", "properties": {"name": bait}}]
    files = [geojson(POINTS, crs=crs) for crs in links]
    shapefile = written("shp", POINTS)
    for text in definitions(bait):
        files.append(zipped(shapefile | {"layer.prj": text}))
        files.append(altered(["UPDATE gpkg_spatial_ref_sys SET organization = 'NONE', definition = ?"], text))
    for data in files:
        with pytest.raises(InputError, match="refers to another file or address"):
            read(data)


def test_a_file_that_stands_for_another_is_not_followed(bait):
    source = f"<SrcDataSource>{bait}</SrcDataSource>"
    virtual = f'<OGRVRTDataSource><OGRVRTLayer name="a">{source}</OGRVRTLayer></OGRVRTDataSource>'
    pipeline = f'{{"type": "gdal_streamed_alg", "command_line": "gdal vector pipeline read {bait}"}}'
    for data in (
        virtual.encode(),
        pipeline.encode(),
        bait.encode(),
        zipped({"a.vrt": virtual}),
        zipped({"a.shp": virtual}),
    ):
        with pytest.raises(InputError):
            read(data)
    assert read_record(STREET, Upload(f"/vsicurl/{bait}.vrt", geojson(POINTS)), "hydrants").value == ["A", "B", "C"]


@pytest.mark.parametrize(
    "script",
    [
        ["ALTER TABLE layer RENAME TO kept", "CREATE VIEW layer AS SELECT * FROM kept"],
        ["ALTER TABLE layer ADD COLUMN id AS (zeroblob(1000))"],
        ["DROP TABLE layer", "CREATE VIRTUAL TABLE layer USING rtree(fid, geom, other)"],
        ["ALTER TABLE gpkg_geometry_columns RENAME TO kept", "CREATE VIEW gpkg_geometry_columns AS SELECT * FROM kept"],
    ],
)
def test_no_sql_of_a_geopackage_is_run(script):
    with pytest.raises(InputError, match="view or a computed table"):
        read(altered(script))


def test_a_geopackage_left_in_write_ahead_mode_opens():
    data = layer("gpkg", POINTS).data
    assert read(data[:18] + b"\2\2" + data[20:]) == ["A", "B", "C"]


@pytest.mark.parametrize("name", ["../layer.txt", "/layer.txt", "a\\..\\..\\layer.txt", "link"])
def test_an_archive_with_a_link_or_a_path_out_of_it_is_refused(name):
    member = zipfile.ZipInfo(name)
    member.external_attr = (stat.S_IFLNK if name == "link" else stat.S_IFREG) << 16
    with pytest.raises(InputError, match="is a link, lies outside"):
        read(zipped(written("shp", POINTS) | {member: "layer.shp"}))


def test_an_archive_is_refused_by_its_unpacked_size_before_it_is_unpacked(monkeypatch):
    bomb = zipped(written("shp", POINTS) | {"layer.dbf": bytes(2_000_000)})
    monkeypatch.setattr(upload, "MAX_BYTES", 1_000_000)
    monkeypatch.setattr(zipfile.ZipFile, "open", None)
    with pytest.raises(InputError, match="more than 1 MB"):
        read(bomb)


def test_an_archive_that_understates_its_size_is_refused():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("layer.shp", written("shp", POINTS)["layer.shp"] + bytes(2_000_000))
        archive.infolist()[0].file_size = 200
    with pytest.raises(InputError, match="damaged"):
        read(content.getvalue())


@pytest.mark.parametrize("format", FORMATS)
def test_too_many_features_are_refused_before_any_is_built(format, monkeypatch):
    data = layer(format, POINTS).data
    assert upload.MAX_FEATURES > 1_000_000
    monkeypatch.setattr(upload, "MAX_FEATURES", 2)
    for builder in ("shapely.points", "shapely.from_wkb", "json.loads"):
        monkeypatch.setattr(builder, None)
    with pytest.raises(InputError, match="has 3 features, and the limit is 2"):
        read(data)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("format", FORMATS)
def test_a_damaged_layer_is_read_or_refused_in_words(format):
    rng = random.Random(1)
    files = written(format, [*POINTS, point(0, 99)], {"id": list("abcd")})
    refusals = 0
    for _ in range(30):
        name = rng.choice(sorted(files))
        data = bytearray(files[name])
        for _ in range(1 + len(data) // 300):
            data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            read(zipped(files | {name: data}) if format == "shp" else bytes(data))
        except InputError:
            refusals += 1
    assert refusals
