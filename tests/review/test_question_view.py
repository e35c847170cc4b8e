"""What the page shows of a question's answers. All records here are synthetic."""

import re
from html import unescape

import numpy as np
from campaigns import add_series, configure
from synthetic import WORKED


def text_of(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def test_an_answer_shows_the_criterion_that_it_moves_and_that_it_raises_p0(serve, tmp_path):
    d = np.linspace(0, 26, 261)
    add_series(tmp_path, "nail", curve=(d, np.interp(d - 1, *WORKED)))  # 1 mm of slack
    configure(tmp_path, series={"nail": {"criteria": ["P_at_2"], "factor": 1}})
    keep, remove_slack = map(text_of, serve(tmp_path).html("question").split('<label class="answer"')[1:])
    assert "2.50 → 5.00 kN" in remove_slack
    assert ("Raises P0" in keep, "Raises P0" in remove_slack) == (False, True)


def test_a_question_with_no_other_answer_says_why(serve, tmp_path):
    add_series(tmp_path, "nail", scales=(1, 1.4, 1.9, 2.6, 3.5))
    assert "no specimen stands apart" in text_of(serve(tmp_path).html("question"))


def test_an_answer_on_a_stopped_side_shows_the_weaker_row(serve, tmp_path):
    stopped = [(0, 0), (-2, -2.5), (-6, -4), (-5.6, 0)]  # half of WORKED, as far as 6 mm
    add_series(tmp_path, "nail", curve=np.hstack([np.transpose(stopped), WORKED]))
    configure(tmp_path, series={"nail": {"side": "weaker"}})
    keep, continued, _ = map(text_of, serve(tmp_path).html("question").split('<label class="answer"')[1:])
    assert ("Py kN 6.11" in keep, "Py kN 3.05" in continued) == (True, True)
