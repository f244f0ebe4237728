import pytest

from dpsubmod import InputError
from dpsubmod.files.ratings import read_items, read_ratings

ROWS = "1,12,5\n2,12,4\n2,11,1\n"
VALUES = [[0, 5], [1, 4]]


def values(ratings):
    return ratings.values.toarray().tolist()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("user,sku,product_rating\n" + ROWS, {}),
        ('"User-ID";"ISBN";"Book-Rating"\n' + ROWS.replace(",", ";"), {}),
        ("customer,movie_title,user_rating\n" + ROWS, {}),
        ("reviewerID,asin,Rating (1-5)\n" + ROWS, {}),
        (ROWS.replace(",", "::"), {"person": "1", "item": "2", "value": "3", "delimiter": "::"}),
        ("user::item::rating\n" + ROWS.replace(",", "::").replace("12", '"12"'), {"delimiter": "::"}),
        ("# Who likes what\n# From\tTo\tscore\n" + ROWS.replace(",", "\t"), {"person": "From", "item": "To"}),
        (
            "# 3 edges\n# From To score\n" + ROWS.replace(",", "\t") + "# end\n",
            {"person": "From", "item": "To"},
        ),
        ("% user item rating\n" + ROWS.replace(",", " "), {}),
        ("#user,item,rating\n" + ROWS, {}),
        ("user,item,minutes\n1,12,0\n2,12,1\n2,11,4\n2,11,4.5\n1,11,90\n", {"cost": "minutes"}),
    ],
)
def test_each_spelling_gives_the_clean_result(saved, notes, content, options):
    ratings = read_ratings(saved(content), [11, 12], bound=5, **options)
    assert (values(ratings), ratings.objective({12}), notes) == (VALUES, 9, [])


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (ROWS.replace(",", "::"), {"person": "1", "item": "2", "value": "3"}, 'delimiter="::"'),
        ("day,zone\n1,12\n", {"item": "zone"}, 'person="none"'),
        ("user_age,item\n1,12\n", {}, "names the person"),
        ("user,code,product_price,rating\n", {}, "names the person and the item"),
        ("user::item\n1::12\n", {}, 'delimiter="::"'),
        ("#\tFrom\tTo\n1\t12\n", {"person": "From", "item": "To"}, "cells are missing"),
        ("zone,item,minutes,population\n", {"person": "zone", "cost": "minutes"}, 'count="population"'),
        (
            "zone,item,n\na,11,5\na,12,6\n",
            {"person": "zone", "count": "n"},
            "lines 2 and 3 give one person two",
        ),
        ("user,item,a,b\n", {"value": "a", "cost": "b"}, "only one of"),
    ],
)
def test_a_doubt_is_refused_with_its_remedy(saved, content, options, cause):
    with pytest.raises(InputError, match=cause):
        read_ratings(saved(content), [11, 12], bound=5, **options)


@pytest.mark.parametrize(
    ("header", "options", "column"),
    [
        ("liked", {}, "liked"),
        ("count", {}, "count"),
        ("time", {}, "time"),
        ("x", {"person": 1, "item": 2}, "3"),
    ],
)
def test_an_unread_column_of_values_is_refused(saved, remedies, header, options, column):
    path = saved(f"user,item,{header}\n{ROWS}")
    with pytest.raises(InputError) as refusal:
        read_ratings(path, [11, 12], bound=5, **options)
    read = {
        each: read_ratings(path, [11, 12], bound=5, **options, **dict([each]))
        for each in remedies(refusal.value)
    }
    assert {each: values(ratings) for each, ratings in read.items()} == {
        ("value", column): VALUES,
        ("cost", column): [[0, 0], [4, 1]],
        ("value", "none"): [[0, 1], [1, 1]],
    }


def test_a_date_is_no_value_and_each_row_can_be_a_person(saved):
    path = saved("day,zone\n2031-01-01,12\n2031-01-01,12\n")
    ratings = read_ratings(path, [11, 12], bound=5, item="zone", person="none")
    assert (values(ratings), ratings.person_column) == ([[0, 1], [0, 1]], None)


def test_a_district_stands_for_its_population(saved):
    path = saved("zone,item,km,people\na,11,1,100\na,12,2,100\nb,12,0,7\n")
    f = read_ratings(path, [11, 12], bound=5, person="zone", cost="km", count="people").objective
    assert (f({11}), f({12}), f({11, 12})) == (400, 335, 435)


IDS, TITLES = ("11", "12"), ("Red", "Blue")


@pytest.mark.parametrize(
    ("catalogue", "column", "name", "names", "titles"),
    [
        ("movieId,title\n11,Red\n12,Red\n", "movieId", None, IDS, ("Red", "Red")),
        ("movieId,name\n11,Red\n12,Blue\n", "movie_id", None, IDS, TITLES),
        ("title,imdbId,movieId\n12,1,11\n11,2,12\n", "movieId", None, IDS, ("12", "11")),
        ("store_code,name\n11,Red\n12,Blue\n", "Store Code", None, IDS, TITLES),
        ("ISBN,Book-Title\n11,Red\n12,Blue\n", "ISBN", None, IDS, TITLES),
        ("movieId,title\n11,Red\n12,Blue\n", "movieId", "title", TITLES, None),
        ("id,name\n11,Red\n12,Blue\n", "item", None, TITLES, None),
        ("item,name\n11,Red\n12,Blue\n", "item", None, TITLES, None),
        ("id,title\n11,Red\n12,Red\n", "movieId", None, IDS, ("Red", "Red")),
        ("course_id,description\n11,Red\n12,Blue\n", "course_id", None, IDS, None),
        ("movieId,title\n11.0,Red\n12.0,Blue\n", "movieId", None, IDS, TITLES),
        ("movieId\n11\n12\n", "movieId", None, IDS, None),
    ],
)
def test_a_list_is_joined_on_its_ids(saved, catalogue, column, name, names, titles):
    items = read_items(saved(catalogue, name="items.csv"), name=name)
    ratings = read_ratings(path := saved(f"user,{column},rating\n{ROWS}"), items, bound=5)
    assert (values(ratings), ratings.items.names, ratings.items.titles) == (VALUES, names, titles)
    assert values(read_ratings(path, ratings.items, bound=5)) == VALUES


@pytest.mark.parametrize("catalogue", ["id,name\n11,12\n12,Blue\n", "id,title\n11,Red\n12,Red\n"])
def test_labels_that_could_be_ids_or_titles_are_refused(saved, catalogue):
    path, items = saved(f"user,item,rating\n{ROWS}"), saved(catalogue, name="items.csv")
    with pytest.raises(InputError, match='item_name="id"'):
        read_ratings(path, read_items(items), bound=5)
    assert values(read_ratings(path, read_items(items, name="id"), bound=5)) == VALUES


def test_comments_are_no_rows_of_a_table_without_a_header(saved):
    path = saved("# Nodes: 3 Edges: 2\n1 12\n# more\n2 11\n")
    assert values(read_ratings(path, [11, 12], person="1", item="2")) == [[0, 1], [1, 0]]


def test_a_list_needs_no_option_for_double_colons_but_does_for_a_missing_header(saved):
    assert read_items(saved("11::Red, The::a|b\n12::Blue::c\n"), name="2").names == ("Red, The", "Blue")
    with pytest.raises(InputError, match="has no header"):
        read_items(saved("Pen\nBook\nLamp\n"))


def test_items_that_no_table_could_tell_apart_are_refused(saved):
    with pytest.raises(InputError, match="twice"):
        read_ratings(saved("user,item\n"), [11, "11"])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
def test_what_excel_saves_matches_a_list_in_any_encoding(saved, encoding):
    path = saved("user\titem\r\nJosé\tL’Été à 5 €\r\n", encoding)
    assert values(read_ratings(path, ["L’Été à 5 €"])) == [[1]]
