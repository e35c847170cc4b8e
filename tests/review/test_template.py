"""The view of the Word template, through the page's server."""

import io
import json
from http.client import HTTPConnection

import docx
import pytest
from campaigns import add_series, configure, put
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from shiguchi.config.sources import load_settings


@pytest.fixture
def root(tmp_path):
    add_series(tmp_path, "nail", (1, 1.02))
    return tmp_path


def template_of(root):
    return load_settings(root)[0].report.template


def word_file(text):
    document, data = docx.Document(), io.BytesIO()
    document.add_paragraph(text)
    document.save(data)
    return data.getvalue()


def upload(page, data):
    file = FileStorage(io.BytesIO(data), "../研究室.docx")
    boundary, body = encode_multipart(page.form("template") | {"source": "upload", "upload": file})
    connection = HTTPConnection("127.0.0.1", page.port)
    headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
    connection.request("POST", f"/{page.token}/save/template", body, headers)
    with connection.getresponse() as response:
        return json.load(response)


def test_the_starter_is_put_beside_a_file_of_that_name_and_the_cover_keeps_it(root, serve):
    put(root, "config/template.docx", "the lab's own")
    page = serve(root)
    assert "error" not in page.save("template", {"source": "starter"})
    assert (root / "config/template.docx").read_text() == "the lab's own"
    assert template_of(root) == "config/template-2.docx"
    assert "{{results}}" in [one.text for one in docx.Document(root / template_of(root)).paragraphs]
    page.save("settings", {"report.client": "A client"})
    assert template_of(root) == "config/template-2.docx"
    assert "Update, with a Word file" not in page.html("report")  # the template asks for one

    page.save("template", {"source": "none"})
    assert (template_of(root), load_settings(root)[0].report.client) == ("", "A client")
    assert (root / "config/template-2.docx").exists()


def test_the_labs_own_file_is_copied_and_its_mistakes_are_shown_at_once(root, serve):
    page = serve(root)
    assert "研究室.docx: It is damaged" in upload(page, b"no Word file")["error"]
    assert list(root.rglob("*.docx")) == []
    data = word_file("P0 is {{P0: nial}}.")
    assert "error" not in upload(page, data)
    assert (root / template_of(root)).read_bytes() == data
    html = page.html("template")
    assert "Did you mean &#34;nail&#34;?" in html
    for marker in ("{{P0: nail}}", "{{results: nail}}", "{{client}}"):
        assert f'data-copy="{marker}"' in html
    assert 'href="#template">Fix it' in page.html("overview")


def test_only_a_listed_file_can_be_chosen_and_the_configs_can_be_cancelled(root, serve):
    configure(root, report={"template": "config/gone.docx"})
    for name in ("ours.docx", "~$ours.docx"):  # Word's lock file
        (root / name).write_bytes(word_file("{{results}}"))
    page = serve(root)
    assert "~$" not in page.html("template")
    assert "error" in page.save("template", {"source": "folder", "document": "../ours.docx"})
    page.save("template", {"source": "folder"})
    assert template_of(root) == "ours.docx"
    page.save("template", {"source": "none"})
    assert template_of(root) == ""
