"""The keywords of a report."""

from functools import partial

import pytest
import tupik

TOWNS = "id,lat,lon,demand,opening_cost\nAvon,53,-7,5,25\nDeal,52,-8,1,25\n"


@pytest.mark.parametrize("ask", [tupik.solve, tupik.sensitivity, partial(tupik.sweep, counts=[1])])
@pytest.mark.parametrize("load", [str, tupik.read])
def test_a_page_has_its_title_units_and_underlay_but_no_folder(ask, load, tmp_path):
    (tmp_path / "towns.csv").write_text(TOWNS)
    (tmp_path / "road.geojson").write_text('{"type": "LineString", "coordinates": [[-7, 53], [-8, 52]]}')
    underlay = {"background": tmp_path / "road.geojson", "tiles": "http://127.0.0.1/{z}/{x}/{y}.png"}
    words = {"title": "Depots", "trip_unit": "leagues", "demand_unit": "crates"}
    result = ask(instance=load(tmp_path / "towns.csv"), **words, **underlay)
    result.save(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    for part in ['"title":"Depots"', "leagues", "crates", '"background":"M', "img-src http://127.0.0.1;"]:
        assert part in page
    assert tmp_path.name not in page


def test_tiles_need_the_globe():
    with pytest.raises(ValueError, match="tiles"):
        tupik.solve(opening_costs=[1], costs=[[1]], tiles="http://127.0.0.1/{z}/{x}/{y}.png")
