"""GeoDataFrames in and out, and names beside ids."""

import pickle

import geopandas as gp
import numpy as np
import pandas as pd
import pytest
import tupik

pytestmark = pytest.mark.filterwarnings("error")


def layer(ids, lon, lat, **columns):
    return gp.GeoDataFrame({"id": ids, **columns}, geometry=gp.points_from_xy(lon, lat), crs=4326)


SITES = layer([11, 12, 13], [11.6, 12.1, 12.7], [52.5, 52.1, 52.3], town=["Norvale", "Sudwick", "Estmoor"])
AREAS = layer(list("ABCD"), [12.2, 12.6, 12.8, 11.9], [52.2, 52.4, 52.2, 52.4], demand=[110, 240, 300, 50])
UTM_SITES, UTM_AREAS = SITES.to_crs(25833), AREAS.to_crs(25833)
METRES = (UTM_AREAS.distance(UTM_SITES.geometry[2]) * AREAS.demand).sum()
# A system that has no EPSG code.
ALBERS = "+proj=aea +lat_0=30 +lon_0=10 +lat_1=43 +lat_2=62 +datum=WGS84"
TIMES = pd.DataFrame([[4, 9, 14, 8], [12, 6, 5, 9], [7, 8, 23, 6]], index=SITES.id, columns=AREAS.id)


def solve(**tables):
    return tupik.solve(**tables, max_sites=1)


@pytest.mark.parametrize(
    "clients",
    [
        UTM_AREAS,
        UTM_AREAS.rename_geometry("centre"),
        UTM_AREAS.assign(geometry=UTM_AREAS.translate(-60000), centre=UTM_AREAS.geometry).set_geometry("centre"),
        UTM_AREAS.assign(lon=0.0, lat=51.5, x=1, y=2),
        UTM_AREAS.assign(geometry=UTM_AREAS.buffer(900)),
        pd.DataFrame(UTM_AREAS),
        UTM_AREAS.assign(geometry=UTM_AREAS.force_3d(120)),
    ],
)
def test_the_active_geometry_counts(clients):
    result = solve(sites=UTM_SITES, clients=clients)
    assert (result.open_labels, result.objective) == ([13], pytest.approx(METRES))


@pytest.mark.parametrize(
    ("of_sites", "of_clients"), [(4326, 4326), (3857, 3857), (25832, 25833), (4326, 25833), (ALBERS, 3035)]
)
def test_any_systems_give_true_distances_on_the_globe(of_sites, of_clients):
    result = solve(sites=SITES.to_crs(of_sites), clients=AREAS.to_crs(of_clients), coordinates="latlon")
    assert (result.open_labels, result.objective) == ([13], pytest.approx(METRES / 1000, rel=0.01))
    assert result.to_geodataframe("sites").crs == SITES.to_crs(of_sites).crs


def test_two_systems_are_refused_by_name_unless_the_costs_are_given():
    tables = {"sites": SITES.to_crs(25832), "clients": UTM_AREAS}
    for make in (tupik.read, tupik.from_coordinates):
        with pytest.raises(tupik.InputError, match=r"EPSG:25833.*EPSG:25832"):
            make(**tables)
        assert solve(instance=make(**tables, coordinates="latlon")).open == [2]
    assert solve(costs=TIMES, **tables).open_labels == [12]


@pytest.mark.parametrize(("crs", "cause"), [(3857, "Mercator"), (2263, "feet")])
def test_units_that_are_not_metres_are_pointed_out(crs, cause):
    towns = layer(["a", "b"], [-74.0, -73.9], [40.7, 40.8]).to_crs(crs)
    for make in (tupik.read, tupik.from_coordinates):
        with pytest.warns(UserWarning, match=cause):
            make(sites=towns, clients=towns)


def test_from_coordinates_keeps_to_its_columns_and_points_out_other_geometry():
    def cost(towns):
        return solve(instance=tupik.from_coordinates(sites=towns, demand=towns.demand)).objective

    columns = UTM_AREAS.get_coordinates()
    with pytest.warns(UserWarning, match="'x' and 'y' of sites are read, but its geometry"):
        assert cost(AREAS.join(columns)) == pytest.approx(cost(UTM_AREAS))
    assert cost(UTM_AREAS.join(columns)) == cost(UTM_AREAS)


def test_shapes_need_no_frame():
    for sites, clients in (
        (UTM_SITES.centroid, UTM_AREAS.centroid),
        (list(UTM_SITES.geometry), list(UTM_AREAS.geometry)),
    ):
        places = {"sites": sites, "clients": clients, "demand": AREAS.demand.tolist()}
        assert solve(**places).objective == pytest.approx(METRES)
        assert solve(instance=tupik.from_coordinates(**places)).objective == pytest.approx(METRES)


def test_geometry_that_the_solve_does_not_need_never_blocks_it():
    outlines = UTM_AREAS.assign(geometry=[None, *UTM_AREAS.buffer(900).boundary[1:]])
    assert solve(costs=TIMES, sites=UTM_SITES, clients=outlines).objective == 4710


def test_from_coordinates_takes_geometry():
    sites = UTM_SITES.set_index("town")
    for clients in (UTM_AREAS, UTM_AREAS.geometry, UTM_AREAS.get_coordinates().to_numpy()):
        result = solve(instance=tupik.from_coordinates(sites=sites, clients=clients, demand=AREAS.demand.tolist()))
        assert (result.open_labels, result.objective) == (["Estmoor"], pytest.approx(METRES))
    on_globe = tupik.from_coordinates(sites=sites, clients=AREAS, demand=AREAS.demand, metric="great-circle")
    assert solve(instance=on_globe).objective == pytest.approx(METRES / 1000, rel=0.01)


@pytest.mark.parametrize("crs", [4326, 25833, 3035, ALBERS])
def test_results_are_geodataframes_in_the_system_of_the_input(crs):
    sites, areas = SITES.to_crs(crs), AREAS.to_crs(crs)
    instance = pickle.loads(pickle.dumps(tupik.read(sites=sites, clients=areas)))
    result = pickle.loads(pickle.dumps(solve(instance=instance)))
    clients, opened, links = (result.to_geodataframe(name) for name in ("clients", "sites", "links"))
    assert clients.crs == opened.crs == links.crs == sites.crs
    assert np.allclose(clients.get_coordinates(), areas.get_coordinates(), rtol=1e-7)
    assert (clients.site.tolist(), opened.open.tolist()) == ([13] * 4, [False, False, True])
    assert np.allclose(links.get_coordinates()[::2], sites.get_coordinates().iloc[2], rtol=1e-7)


def test_projected_data_is_saved_as_geojson(tmp_path):
    instance = pickle.loads(pickle.dumps(tupik.read(sites=UTM_SITES, clients=UTM_AREAS)))
    solve(instance=instance).save(tmp_path / "plan.geojson")
    saved = gp.read_file(tmp_path / "plan.geojson").to_crs(4326)
    assert np.allclose(saved[saved.kind == "site"].get_coordinates(), SITES.get_coordinates(), atol=1e-4)


def test_join_keeps_polygons():
    areas = UTM_AREAS.assign(geometry=UTM_AREAS.buffer(900))
    joined = solve(sites=UTM_SITES, clients=areas).join(clients=areas)
    assert joined.geometry.equals(areas.geometry) and joined.site_name.tolist() == ["Estmoor"] * 4


def test_sites_alone_are_enough_for_a_map():
    result = solve(costs=TIMES, sites=UTM_SITES, clients=pd.DataFrame(AREAS[["id", "demand"]]))
    drawn = result.to_geodataframe("sites")
    assert drawn[drawn.open].distance(UTM_SITES.geometry[1]).item() < 1
    with pytest.raises(tupik.InputError, match="clients have no coordinates"):
        result.to_geodataframe()


def test_names_stand_beside_ids():
    instance = pickle.loads(pickle.dumps(tupik.read(sites=SITES, clients=AREAS, max_sites=1)))
    assert instance.site_names == ("Norvale", "Sudwick", "Estmoor")
    result = tupik.solve(instance=instance, close=["Estmoor"])
    assert (result.open_labels, result.open_names) == ([12], ["Sudwick"]) and "Sudwick" in str(result)
    assert result.to_frame().loc["A", ["site", "site_name"]].tolist() == [12, "Sudwick"]
    twins = SITES.rename(columns={"town": "ort"}).assign(ort=["Neustadt", "Neustadt", "Au"])
    with pytest.raises(tupik.InputError, match="2 sites are named"):
        solve(sites=twins, clients=AREAS, columns={"sites.name": "ort"}, open=["Neustadt"])


def test_layers_of_a_geopackage_are_chosen_by_name(tmp_path):
    path = tmp_path / "study.gpkg"
    UTM_SITES.to_file(path, layer="halls")
    UTM_AREAS.to_file(path, layer="wards")
    result = solve(sites=path, clients=path, layer={"sites": "halls", "clients": "wards"})
    assert result.objective == pytest.approx(METRES)
    assert result.to_geodataframe("sites").to_crs(25833).distance(UTM_SITES.geometry[0]).min() < 1
    assert tupik.read(path, layer="wards").site_labels == tuple("ABCD")


def test_parquet_is_refused_with_a_way_that_works(tmp_path):
    UTM_AREAS.to_parquet(path := tmp_path / "areas.parquet")
    with pytest.raises(tupik.InputError, match=r"Parquet.*geopandas\.read_parquet"):
        tupik.read(path)
    assert solve(sites=UTM_SITES, clients=gp.read_parquet(path)).objective == pytest.approx(METRES)
    with pytest.warns(UserWarning, match=r"geopandas\.read_parquet"), pytest.raises(tupik.InputError):
        tupik.read(pd.read_parquet(path))
