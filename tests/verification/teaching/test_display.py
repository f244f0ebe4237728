from fractions import Fraction

import pytest

from dpsubmod import InputError
from dpsubmod_verify.teaching import figure, picture, table


def test_a_table_writes_each_kind_of_value():
    row = [{"B", "A"}, set(), True, -12345, -0.0, 2 / 3, 123456.7, Fraction(1, 3)]
    assert repr(table("abcdefgh", [row])).splitlines()[1].split("\t") == (
        ["{A, B}", "∅", "yes", "−12,345", "0", "0.6667", "123,457", "1/3"]
    )


def test_text_is_escaped_and_maths_is_marked():
    markup = table(["$a<b$"], [["<script>"]])._repr_html_()
    assert r'<span class="math nohighlight">\(a&lt;b\)</span>' in markup
    assert "<script>" not in markup


def test_a_picture_carries_its_alt_text_and_is_repeatable():
    first, second = (picture(figure()[0], alt='An "empty" plot')._repr_html_() for _ in range(2))
    assert 'alt="An &quot;empty&quot; plot"' in first
    assert first == second


def test_a_ragged_table_and_a_picture_without_alt_text_are_refused():
    with pytest.raises(InputError, match="2 values"):
        table(["a", "b"], [[1]])
    with pytest.raises(InputError, match="alt text"):
        picture(figure()[0], alt="")


def test_words_go_left_and_numbers_right():
    markup = table(["a", "b", "c", "d"], [[1, "3 words here", 2.5, "1.5 ± 0.2"]])._repr_html_()
    assert '<td style="text-align: left">3 words here</td><td>2.5</td><td>1.5 ± 0.2</td>' in markup
