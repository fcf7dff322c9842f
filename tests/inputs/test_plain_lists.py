"""Lists as account managers have them. Each must give the region that its tidy form gives."""

import json
from itertools import product
from string import ascii_uppercase

import numpy as np
import pytest

import catchment
from catchment.inputs import Upload, read_region
from catchment.inputs.geo.postcode_index import Places
from catchment.inputs.geo.postcode_list import store_places
from catchment.model.postcode_ranges import range_code, whole_areas
from catchment.outputs import render
from catchment.planning.instance.rules import barred_pairs
from tests.inputs.sources import codes, csv_text, errors, essence, grids, places, saved, workbook, xlsx

SHOPS = [
    ["Winkelnummer", "Naam", "Postcode", "X", "Y", "Capaciteit"],
    ["N1", "De Haan", "3511 AB", 136100, 455900, 4],
    ["N2", "Kiosk Lombok", "3531 CD", 135200, 456000, 6],
]
HOMES = [
    ["Postcode", "X", "Y", "Pakketten", "Volume"],
    ["3511 AB", 136110, 455910, 30, 0.5],
    ["3511 AC", 136150, 455950, 60, 1],
    ["3531 CD", 135210, 456010, 90, 1.5],
]


def lists(shops=SHOPS, homes=HOMES, **more):
    return {"Winkels": shops, "Postcodes": homes, **more}


def headed(rows, *titles):
    return [list(titles), *rows[1:]]


def file(name, rows):
    return Upload(xlsx({"Blad1": rows}).content, name)


def as_tidy(source, tidy=None):
    region = read_region(source)
    assert essence(region) == essence(read_region(grids(tidy or lists())))
    return region


def test_tables_are_known_by_their_headers_in_any_order_and_form():
    as_tidy(xlsx({"Blad1": HOMES, "Blad2": [], "Export okt": [["Overzicht"], [], *SHOPS], "Notities": [["bellen"]]}))
    as_tidy([file("b.xlsx", HOMES), Upload(csv_text(SHOPS).encode(), "export (3).csv")])
    region = catchment.read(file("", SHOPS).content, file("", HOMES).content)
    assert region.retailers.ids == ("N1", "N2")


def test_a_cell_in_one_of_two_sheets_of_one_name_says_its_file():
    faulty = [*HOMES[:2], ["3511 AC", 136150, 455950, "veel", 1]]
    found = errors([file("winkels okt.xlsx", SHOPS), file("dag.xlsx", faulty)])
    assert places(found) == {("not_a_number", "'[dag.xlsx]Blad1'!D3")}


def test_other_sheets_of_a_workbook_with_named_tables_stay_the_users():
    as_tidy(grids(lists(Blad3=[["Postcode", "Winkel", "Afstand"], ["3511 AB", "N2", 5]], Blad4=HOMES)))


def test_two_lists_of_shops_are_not_chosen_between():
    tables = {"Blad1": SHOPS[:2], "Blad2": SHOPS, "Blad3": HOMES}
    assert "duplicate_table" in codes(errors(grids(tables)))
    left_out = [["List", "Column", "Means"], *(["Blad1", header, "Not used"] for header in SHOPS[0])]
    as_tidy(grids(tables | {"Which column": left_out}))


def test_a_list_of_parcels_may_name_the_shop_of_each_postcode():
    homes = [[*row, shop] for row, shop in zip(HOMES, ["Filiaal", "N1", "N1", "N2"], strict=True)]
    as_tidy(grids({"Blad1": homes, "Blad2": SHOPS}))


@pytest.mark.parametrize(
    ("shops", "homes"),
    [
        (("Filiaalnr.", "Filiaal", "PC", "X", "Y", "m³"), ("Postcodegebied", "X", "Y", "Colli", "Kuub")),
        (("Filiaal", "Naam", "Adres", "X", "Y", "Opslag (m3)"), ("PC6", "X", "Y", "Zendingen per dag", "m3")),
        (
            ("Vestigingscode", "Naam vestiging", "Postcode", "X", "Y", "Capaciteit¹"),
            ("Row Labels", "Average of X", "Average of Y", "Sum of Colli", "Som van Volume (m3)"),
        ),
    ],
)
def test_the_words_of_the_trade(shops, homes):
    region = as_tidy(grids({"Blad1": headed(SHOPS, *shops), "Blad2": headed(HOMES, *homes)}))
    assert "columns_read_as" in codes(region.notices)


def test_the_words_of_the_trade_leave_own_columns_and_other_periods_alone():
    region = as_tidy(grids(lists(homes=[[*row, "Colli" if at == 0 else 7] for at, row in enumerate(HOMES)])))
    assert list(region.postcodes.extra) == ["Colli"]
    yearly = headed(HOMES, "Postcode", "X", "Y", "Colli per jaar", "Volume")
    assert codes(errors(grids(lists(homes=yearly)))) == ["missing_column"]


def test_names_serve_as_ids_and_branches_get_their_postcode():
    shops = [row[1:] for row in [*SHOPS, ["", "De Haan", "3512 EF", 136500, 455500, 2]]]
    region = read_region(grids(lists(shops, Uitgesloten=[["Postcode", "Winkelnaam"], [3511, "Kiosk Lombok"]])))
    assert region.retailers.ids == ("De Haan 3511AB", "Kiosk Lombok", "De Haan 3512EF")
    assert (region.retailers.label(1), region.barred[0].retailer) == ("Kiosk Lombok", 1)
    assert region.locate("retailers", 1, "retailer_id") == "Winkels!A3"


def test_another_list_may_call_a_shop_by_its_name():
    def with_current(*shops):
        return lists(homes=[[*row, shop] for row, shop in zip(HOMES, ["Huidige winkel", *shops], strict=True)])

    region = as_tidy(grids(with_current("N1", "de haan", "Kiosk Lombok")), with_current("N1", "N1", "N2"))
    assert places(region.notices) == {("name_as_id", "Postcodes!F3")}


@pytest.mark.parametrize(
    "note", [["Cijfers van november"], ["(*) geschat"], ["2026: prognose"], ["Stand per", 46000], ["-"] * 5]
)
def test_a_note_right_below_a_list(note):
    as_tidy(grids(lists([*SHOPS, note], [*HOMES, note])))


@pytest.mark.parametrize("merged", [False, True])
@pytest.mark.parametrize("keys_on_top", [False, True])
def test_a_header_of_two_rows(merged, keys_on_top):
    body = [[*row[:3], row[3] - 10, 10, row[4] - 0.25, 0.25] for row in HOMES[1:]]
    keys = [HOMES[0][:3], [None] * 3][:: 1 if keys_on_top else -1]
    top = [[*keys[0], "Colli", None, "Volume (m³)", None], [*keys[1], "2TNA", "ASIA", "2TNA", "ASIA"]]
    book = workbook(lists(homes=top + body))
    for cells in ("D1:E1", "F1:G1", *(("A1:A2", "B1:B2", "C1:C2") * keys_on_top)) if merged else ():
        book["Postcodes"].merge_cells(cells)
    flat = [*HOMES[0][:3], "parcels_2tna", "parcels_asia", "volume_2tna_m3", "volume_asia_m3"]
    region = as_tidy(saved(book), lists(homes=[flat, *body]))
    assert region.locate("postcodes", 0, "parcels_asia") == "Postcodes!E3"


@pytest.mark.parametrize("titles", [("Postcode", "Letters"), ("PC cijfers", "PC letters"), ("PC4", None)])
def test_digits_and_letters_in_two_columns(titles):
    homes = [[*titles, *HOMES[0][1:]], *([int(row[0][:4]), row[0][5:].lower(), *row[1:]] for row in HOMES[1:])]
    as_tidy(grids(lists(homes=homes)))


def test_footnotes_are_skipped_but_an_unfinished_shop_is_not():
    homes = [*HOMES[:3], [*HOMES[3][:3], "90*", 1.5], ["Totaal", None, None, 180, 3], ["* geschat"], ["Bron:", "TMS"]]
    region = as_tidy(grids(lists([*SHOPS, [], [None, "Telling van week 41"]], homes)))
    assert {("footnote", "Winkels!A5"), ("footnote", "Postcodes!A6")} <= places(region.notices)
    assert "no_capacity" in codes(errors(grids(lists([*SHOPS, ["N3"]]))))


@pytest.mark.parametrize("dash", ["-", " - ", "–", "n.v.t.", "NVT"])
def test_a_dash_is_an_empty_cell(dash):
    def with_empty(cell):
        shops = [[*SHOPS[0], "Gesloten", "Gereserveerd"], *([*row, cell, cell] for row in SHOPS[1:])]
        homes = [*HOMES, ["3531 CE", 135220, 456020, cell, cell]]
        return lists(shops, [[*row, cell if at else "Huidige winkel"] for at, row in enumerate(homes)])

    as_tidy(grids(with_empty(dash)), with_empty(None))


def by_address(*more):
    halves = [
        [row[0], row[1] + side, row[2], row[3] / 2, row[4] / 2, 9 + side] for side in (-4, 4) for row in HOMES[1:]
    ]
    return [[*HOMES[0], "Huisnr", *more], *halves]


def test_rows_per_address_are_added_up_and_a_plan_is_adopted_in_each():
    region = as_tidy(grids(lists(homes=by_address())))
    assert "rows_summed" in codes(region.notices)
    assert [each.tolist() for each in region.origins["postcodes"].every_row()] == [[*range(2, 8)], [0, 1, 2] * 2]


def test_repeats_that_are_no_addresses_are_refused():
    weeks = [[*HOMES[0], "Week"], *([*row, week] for row in HOMES[1:] for week in (1, 2))]
    stray = [*HOMES, [*HOMES[1][:3], 1, 0.1]]
    for homes in (weeks, stray, HOMES + HOMES[1:]):
        assert all(code.startswith("duplicate") for code in codes(errors(grids(lists(homes=homes)))))


def test_addresses_of_one_postcode_must_agree_on_their_shop():
    homes = by_address("Huidige winkel")
    homes[1].append("N1")
    homes[4].append("N2")
    assert places(errors(grids(lists(homes=homes)))) == {("addresses_disagree", "Postcodes!G5")}


def with_codes(*areas):
    return [HOMES[0], *([area, *row[1:]] for area, row in zip(areas, HOMES[1:], strict=True))]


def test_a_range_is_one_area_that_survives_writing():
    homes = with_codes("3511AA t/m 3511ZZ", "3512 AA-AK", "3531 – 3533")
    region = read_region(grids(lists(homes=homes, Uitgesloten=[["Postcode", "Winkel"], ["3512-3540", "N1"]])))
    assert region.postcodes.codes == ("3511", "3512AA-3512AK", "3531-3533")
    assert barred_pairs(region).item.tolist() == [1, 2]
    assert essence(read_region(Upload(render(region, "xlsx").content))) == essence(region)
    ends = [["Postcode van", "Postcode t/m", *HOMES[0][1:]], [3531, 3533, *HOMES[3][1:]]]
    assert read_region(grids(lists(homes=ends))).postcodes.codes == ("3531-3533",)


def test_ranges_that_cannot_be_kept_are_named():
    assert codes(errors(grids(lists(homes=with_codes("3511-3513", "3512AB", "3531"))))) == ["overlapping_postcodes"]
    assert "ends before" in errors(grids(lists(homes=with_codes("3513-3511", "3520", "3531"))))[0].message
    part = lists(homes=with_codes("3511-3513", "3520", "3531"), Uitgesloten=[["Postcode", "Winkel"], [3512, "N1"]])
    assert codes(errors(grids(part))) == ["bar_too_fine"]


def test_a_range_lies_amid_its_postcodes():
    store_places(Places.of(["3511AA", "3513ZZ", "3514AA"], np.array([136e3, 137e3, 140e3]), np.full(3, 456e3)))
    region = read_region(grids(lists(homes=[["Postcode", "Pakketten", "Volume"], ["3511-3513", 5, 0.1]])))
    assert (region.postcodes.x.tolist(), region.notices) == ([136_500], ())


@pytest.mark.parametrize(("first", "last"), [("3511AC", "3513BZ"), ("3511", "3512"), ("3511B", "3511DF")])
def test_a_range_holds_the_postcodes_that_counting_finds(first, last):
    every = [f"{n}{a}{b}" for n, a, b in product(range(3510, 3515), ascii_uppercase, ascii_uppercase)]
    areas = tuple(whole_areas(range_code(first, last)))
    assert [code for code in every if code.startswith(areas)] == [
        c for c in every if first <= c[:6] and c[: len(last)] <= last
    ]


PAIRS = [["Postcode", "Winkel", "Afstand"], ["3511AB", "N1", 50], ["3511AB", "N2", 1200], ["3531CD", "N2", 40]]


def test_a_matrix_of_distances_either_way_round():
    across = [["Afstand in km"], ["Postcode", "N1", "Kiosk Lombok"], ["3511 AB", 0.05, 1.2], ["3531 CD", "-", 0.04]]
    region = as_tidy(grids(lists(Afstanden=across)), lists(Afstanden=PAIRS))
    cells = [region.locate("distances", 2, name) for name in ("postcode", "retailer_id", "distance_m")]
    assert cells == ["Afstanden!A4", "Afstanden!C2", "Afstanden!C4"]
    down = read_region(grids(lists(Afstanden=[[None, "3511 AB", "3531 CD"], ["N1", 50], ["N2", 1200, 40]])))
    assert essence(down) == essence(region)


@pytest.mark.parametrize(
    "distances", [PAIRS, [["PC", "N1", "N2", "Min"], ["3511AB", 50, 1200, 50], ["3531CD", None, 40, 40]]]
)
def test_distances_are_known_by_their_headers_too(distances):
    region = as_tidy(grids({"Blad1": distances, "Blad2": SHOPS, "Blad3": HOMES}), lists(Afstanden=PAIRS))
    assert not any(notice.doubt for notice in region.notices)


def test_faults_in_a_matrix_are_named_by_their_cell():
    matrix = [["Postcode", "N1", "N2", "N9"], ["3511 AB", 50, 1200, 70], ["3531 CD", 1100, "ver", 80]]
    assert places(errors(grids(lists(Afstanden=matrix)))) == {("not_a_number", "Afstanden!C3")}
    matrix[2][2] = 40
    assert ("unknown_in_matrix", "Afstanden!D1") in places(read_region(grids(lists(Afstanden=matrix))).notices)


def question(source):
    return next(error.question for error in errors(source) if error.question)


@pytest.mark.parametrize("header", [[["Waar", "X", "Y", "Drukte", "Omvang"]], []])
def test_what_is_unclear_is_asked_and_the_answer_is_read(header):
    tables = {"Blad1": SHOPS, "Blad2": header + HOMES[1:]}
    asked = question(grids(tables))
    shops, homes = asked["lists"]
    assert (shops["columns"][1]["means"], homes["columns"][3]["means"]) == ("Retailers: Name", None)
    assert homes["columns"][3]["first_values"] == ["30", "60", "90"]
    means = [f"Postcodes: {title}" for title in ("Postcode", "X (m)", "Y (m)", "Parcels", "Volume (m³)")]
    assert set(means) <= {choice["means"] for choice in asked["choices"]}
    answers = [["Blad2", column["header"], each] for column, each in zip(homes["columns"], means, strict=True)]
    as_tidy(grids(tables | {"Which column": [["List", "Column", "Means"], *answers]}))
    records = [dict(zip(("list", "header", "means"), row, strict=True)) for row in answers]
    as_tidy([xlsx(tables), Upload(json.dumps({"which_column": records}).encode(), "answers.json")])


def test_one_list_says_which_is_missing_and_a_bad_answer_is_named():
    assert question(file("a.xlsx", SHOPS)) == {"missing": ["postcodes"]}
    assert question(Upload(csv_text(HOMES).encode(), "b.csv")) == {"missing": ["retailers"]}
    wrong = {"Welke kolom": [["Lijst", "Kolom", "Betekent"], ["Postcodes", "X", "Postcodes: Kleur"]]}
    assert places(errors(grids(lists(**wrong)))) == {("bad_answer", "'Welke kolom'!C2")}
