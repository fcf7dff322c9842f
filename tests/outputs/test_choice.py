"""What the result of choosing says, held against a plain solve of every set."""

import json
from dataclasses import replace

import pytest

import catchment
from catchment.jobs.storage import codec
from catchment.model.report import Report
from catchment.outputs import formats_for, render
from catchment.outputs.choice_lines import quality_line
from catchment.outputs.wording import summary_lines
from catchment.planning.report.choice_bounds import over_every_choice
from tests.outputs.spreadsheets import opened, table, values
from tests.support.choices import OPTIONAL, solved_sets, street


def chosen(body, **settings):
    return catchment.choose(catchment.read(body, **settings))


def document(report):
    return json.loads(catchment.render(report, "json"))


@pytest.fixture(scope="module")
def two():
    return chosen(street(), open_count=2)


@pytest.fixture(scope="module")
def curve():
    return chosen(street())


def test_the_json_names_the_best_set(two):
    sets = solved_sets(street(), 2)
    best = min(sets, key=lambda kept: sets[kept].summary.average_distance_m)
    found = document(two)
    assert (found["operation"], found["choice"]["chosen"], found["choice"]["left_out"]) == (
        "choose",
        [*best],
        ["D", "E"],
    )
    assert found["headline"] == (
        "Use 2 of the 4 optional shops: Kiosk (007) and =1+1 (C). But 3 shops then often run out."
    )
    assert found["summary"]["average_distance_m"] == pytest.approx(sets[best].summary.average_distance_m)
    idle = [shop for shop in found["retailers"] if shop["left_out"]]
    assert [(shop["retailer_id"], shop["closed"], shop["postcodes"]) for shop in idle] == [
        ("D", True, 0),
        ("E", True, 0),
    ]
    assert not {"unused_retailer"} & {warning["code"] for warning in found["warnings"]}


def test_shops_in_use_today_are_named_by_those_that_go():
    body = street()
    for at, home in enumerate(body["postcodes"]):
        home["current_retailer_id"] = ("D", "A", "A", "007", "007", "C", "C", "E")[at // 4]
    report = chosen(body, open_count=2)
    said = " ".join(summary_lines(report))
    assert said.startswith("Leave out 2 of the 4 optional shops: Drogist (D) and Eind (E).")
    assert "Drogist (D) is left out, so its 4 postcodes move" in said
    book = values(catchment.render(report))
    assert "closed" not in str([book[sheet] for sheet in ("Summary", "Assignments", "Changes", "Loads")]).lower()


def test_each_step_is_the_best_of_its_size(curve):
    found = document(curve)
    steps, ids = {step["open_count"]: step for step in found["choice"]["steps"]}, set()
    for count in (2, 3, 4):
        best = min(report.summary.average_distance_m for report in solved_sets(street(), count).values())
        assert steps[count]["average_distance_m"] == pytest.approx(best)
    for step in steps.values():
        ids = ids - set(step["dropped"]) | set(step["added"])
        assert ids == set(step["retailer_ids"])
    assert found["headline"].startswith("It fits on average with 2 of the 4 optional shops")
    assert f"With all 4 optional shops, the average trip is {steps[4]['average_distance_m']:.0f} m." in found["lines"]

    content = catchment.render(curve)
    rows = table(values(content)["Each further shop"], 23)
    assert [(row["Optional shops"], row["Result"]) for row in rows][-4:] == [
        *((1, "No fit found"), (2, "The fewest that fit"), (3, "Fits"), (4, "Fits"))
    ]
    assert rows[-1]["Gain (m per parcel)"] == pytest.approx(steps[3]["cost_m"] - steps[4]["cost_m"])
    assert len(opened(content)["Each further shop"]._images) == 1


@pytest.mark.parametrize(("language", "sheet", "no"), [("en", "Choice", "no"), ("nl", "Winkelkeuze", "nee")])
def test_the_sheet_has_each_candidate(language, sheet, no):
    book = values(catchment.render(chosen(street(), open_count=2, language=language)))
    assert list(book)[1] == sheet and book[sheet][2][0] == next(iter(book.values()))[2][0]
    assert sorted(row[0] for row in book[sheet][7:]) == [*OPTIONAL]
    assert [row[0] for row in book[sheet][7:] if row[2] == no] == ["D", "E"]


@pytest.mark.parametrize("bound", [None, 1.0])
def test_without_proof_nothing_is_called_best(two, bound):
    assert two.choice.proven and two.status == "optimal" and "Proven" in str(summary_lines(two))
    bound = bound and two.choice.cost_m - 20
    report = over_every_choice(replace(two, choice=replace(two.choice, proven=False, lower_bound_m=bound)))
    words = f"{summary_lines(report)} {values(catchment.render(report))['Summary']}"
    assert report.status == "feasible" and report.summary.stopped_by != "optimal" and report.summary.gap_percent > 1
    assert not [claim for claim in ("Proven", "Proved", "can have shorter") if claim in words]
    assert ("more than 20 m shorter" if bound else "A better one may exist") in words


@pytest.mark.parametrize("style", ["shortest", "practical"])
def test_the_summarys_bound_holds_for_every_set(style):
    """In the practical style the set with the shortest trips is too tight, and another is chosen."""
    body = street(style=style, alpha=1)
    body["retailers"][4]["capacity_m3"] = 9
    fitting = [each.summary for each in solved_sets(body, 2).values() if each.status != "over_capacity"]
    summary, shortest = chosen(body, open_count=2).summary, min(each.objective_m for each in fitting)
    assert 0 < summary.lp_bound_m <= summary.lower_bound_m <= shortest + 1e-6
    assert (summary.objective_m > shortest + 1) == (style == "practical")


def test_too_few_shops_are_no_advice():
    report = chosen(street(), open_count=1)
    headline, *lines = summary_lines(report)
    assert report.status == "over_capacity" and headline.startswith("No fit was found with 1 of the 4")
    assert any("fewest that fit" in line for line in lines) and not any("No plan fits" in line for line in lines)
    assert next(w.message for w in report.warnings if w.code == "shortage").startswith("With the chosen shops")
    assert headline.endswith("Try it with more shops.")
    assert (report.warnings[0].code, report.warnings[0].location) == ("too_few_chosen", "open_count")


def test_shops_with_room_to_spare_are_enough():
    body = street()
    for shop in body["retailers"]:
        shop["capacity_m3"] = 9 if shop.get("optional") else 2.9
    assert summary_lines(chosen(body))[0].startswith("1 of the 4 optional shops is enough")


def test_a_refused_number_is_placed_where_it_was_given():
    def place(content, **settings):
        with pytest.raises(catchment.InputError) as refused:
            chosen(content, **settings)
        return refused.value.errors[0].location

    too_many, fine = (catchment.render(catchment.read(street(open_count=count))) for count in (9, 2))
    assert place(too_many).startswith("Settings!B") and place(fine, open_count=9) == "open_count"


def test_the_few_that_go_stand_on_top_of_the_sheet():
    rows = values(catchment.render(chosen(street(), open_count=3)))["Choice"][7:]
    assert [row[2] for row in rows] == ["no", "yes", "yes", "yes"]
    assert not any(rows[0][4:]) and all(row[4] > 0 for row in rows[1:])


def test_a_bound_names_only_what_it_counts_and_a_loose_one_is_not_told():
    report = chosen(street(style="practical", alpha=1), open_count=3)

    def said(share):
        choice = replace(report.choice, proven=False, lower_bound_m=share * report.choice.cost_m)
        return quality_line(replace(report, summary=replace(report.summary, lower_bound_m=0.0)), choice)

    assert said(0.99).endswith("m per parcel, counting parcels without a place.")
    assert said(0.5).endswith("A better one may exist.")


@pytest.mark.parametrize(
    ("settings", "stop", "ending"),
    [
        ({"time_limit_s": 1e-6, "open_count": 2}, None, "raise Time limit in Settings."),
        ({"time_limit_s": 1e-6}, None, "raise Time limit in Settings."),
        ({"open_count": 2}, lambda: True, "choose shops again and let it finish."),
    ],
)
def test_a_choice_that_was_cut_short_says_so_in_its_headline(two, curve, settings, stop, ending):
    report = catchment.choose(catchment.read(street(**settings)), stop=stop)
    headline, *lines = summary_lines(report)
    assert headline.endswith(ending) and "other shops may do better" in lines[1]
    assert [found.code for found in report.warnings].count("unfinished") == 1
    assert (report.warnings[0].code, report.next_time_limit_s) == ("unfinished", 60)
    assert two.unfinished is curve.unfinished is None


def test_a_plain_solve_says_that_optional_shops_take_part():
    def says_so(body):
        return "All 4 optional shops take part" in str(summary_lines(catchment.solve(catchment.read(body))))

    body = street()
    assert says_so(body) and not says_so(street(()))
    for at, home in enumerate(body["postcodes"]):
        home["current_retailer_id"] = ("D", "A", "A", "007", "007", "C", "C", "E")[at // 4]
    assert not says_so(body) and says_so(body | {"settings": {"open_count": 2}})


def test_a_bound_without_any_optional_shop_says_so():
    lines = summary_lines(chosen(street(("D",))))
    assert lines[0].startswith("The plan fits without the optional shop Drogist (D).")
    assert "No plan that fits with these shops can have shorter trips." in lines


@pytest.mark.parametrize("format", formats_for(Report))
def test_a_stored_choice_has_every_format(curve, format):
    stored = codec.decode(codec.encode(curve), Report)
    assert stored.choice == curve.choice and render(stored, format).content


def test_other_operations_pass_over_the_new_names():
    plain, named = (catchment.solve(catchment.read(body)) for body in (street(()), street(open_count=1)))
    assert document(plain)["assignments"] == document(named)["assignments"] and "choice" not in document(named)
    book, other = values(catchment.render(plain)), values(catchment.render(named))
    assert list(book) == list(other) and "Choice" not in book and "Optional" not in book["Retailers"][0]
    assert "Optional shops to use" not in str(other["Summary"])


@pytest.mark.parametrize(
    ("header", "is_read"),
    [("Optioneel", True), ("Kandidaat (ja/nee)", True), ("Mag weg?", True), ("Opmerking (optioneel)", False)],
)
def test_dutch_headers(header, is_read):
    shops = [
        ["Winkelcode", "X", "Y", "Capaciteit", header],
        ["A", 112_000, 400_000, 5, None],
        ["B", 112_500, 400_000, 5, "ja"],
    ]
    homes = [["Postcode", "X", "Y", "Pakketten", "Volume"], ["4811AA", 112_100, 400_000, 2, 0.1]]
    settings = [["Instelling", "Waarde"], ["Aantal te kiezen winkels", 1]]
    region = catchment.read({"sheets": {"Winkels": shops, "Postcodes": homes, "Instellingen": settings}})
    assert (region.retailers.optional.tolist(), region.settings.open_count) == ([False, is_read], 1)
