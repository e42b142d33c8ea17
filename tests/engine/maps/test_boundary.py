import json
import zipfile

import numpy as np
import pytest
import shapely
from pyogrio import raw

from cutscope.engine.errors import InputError
from cutscope.engine.formats.coordinates import WGS84
from cutscope.engine.formats.features import transformed
from cutscope.engine.maps.boundary import read_boundary, read_polygons

UTM = "EPSG:32635"
WEST = shapely.box(385_000, 6_672_000, 386_000, 6_673_000).difference(
    shapely.box(385_400, 6_672_400, 385_500, 6_672_500)
)
BEATS = np.array([WEST, shapely.box(386_000, 6_672_000, 387_000, 6_673_000)])


def write(path, shapes=BEATS, crs=WGS84, layer="beats", **options):
    shapes = shapely.to_wkb(transformed(shapes, UTM, crs))
    names = [np.array(["Töölö", "Kallio"], dtype=object)]
    raw.write(
        path, shapes, names, ["name"], layer=layer, crs=crs, geometry_type="Unknown", **options
    )
    return path


def assert_beats(path, **options):
    beats = read_polygons(path, UTM, **options)
    assert beats.records.columns["name"] == ["Töölö", "Kallio"]
    assert shapely.hausdorff_distance(beats.shapes, BEATS).max() < 0.05
    assert read_boundary(path, UTM, **options).area == pytest.approx(1_990_000, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "crs"), [("b.geojson", WGS84), ("b.shp", "EPSG:3879"), ("b.gpkg", "EPSG:3857")]
)
def test_polygons_arrive_in_the_maps_coordinates(tmp_path, name, crs):
    assert_beats(write(tmp_path / name, crs=crs))


def test_kml_reads_plain_and_zipped_with_pictures(tmp_path):
    plain = write(tmp_path / "doc.kml", driver="KML")
    with zipfile.ZipFile(tmp_path / "b.kmz", "w") as archive:
        archive.write(plain, "doc.kml")
        archive.writestr("images/icon.png", b"\x89PNG")
    assert_beats(plain)
    assert_beats(tmp_path / "b.kmz")


def test_only_layers_of_polygons_are_offered(tmp_path):
    path = write(tmp_path / "b.gpkg")
    write(path, shapely.boundary(BEATS), layer="streets")
    assert_beats(path)
    write(path, BEATS[::-1], layer="wards")
    with pytest.raises(InputError) as caught:
        read_polygons(path, UTM)
    assert (caught.value.option, caught.value.choices) == ("layer", ("beats", "wards"))
    assert_beats(path, layer="Beats")


def test_a_missing_coordinate_system_is_asked_for(tmp_path):
    path = write(tmp_path / "b.shp", crs="EPSG:3879")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError) as caught:
        read_polygons(path, UTM)
    assert caught.value.option == "crs"
    assert_beats(path, file_crs="3879")


def test_a_bare_outline_that_crosses_itself_is_repaired(tmp_path):
    path = tmp_path / "b.json"
    bow = [[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [bow]}))
    boundary = read_boundary(path, WGS84)
    assert (boundary.is_valid, boundary.area) == (True, 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"type": "Point", "coordinates": [1, 2]}', "no polygons"),
        ('{"type": "Polygon", "coordinates": [[[0,0],[1,0],[2,0],[0,0]]]}', "enclose no area"),
        ("<kml><Placemark><Point/></Placemark></kml>", "no polygons"),
        (
            "<kml><Placemark><Polygon><outerBoundaryIs><coordinates>1 2 3</coordinates>"
            "</outerBoundaryIs></Polygon></Placemark></kml>",
            "line 1: These coordinates",
        ),
        ("x,y\n1,2", "not a GeoJSON"),
    ],
)
def test_a_file_without_areas_is_refused(tmp_path, text, cause):
    (tmp_path / "b").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_boundary(tmp_path / "b", WGS84)
