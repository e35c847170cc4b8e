import shutil
from pathlib import Path

import pytest
from campaigns import add_series, configure, numbers_of, put, row, table
from pytest import approx

from shiguchi.campaign.discovery import discover
from shiguchi.campaign.loose_files import group_loose
from shiguchi.config.keys import Config


def test_series_are_folders_or_loose_files_and_photos_go_with_them(tmp_path):
    names = (
        "nail-10.csv|nail-2.csv|bolt (1).CSV|w/x/a.csv|w/x/a.xlsx|w/x/photos/a.JPG|w/p.jpg|n.png|.git/b.csv"
    )
    for name in names.split("|"):
        put(tmp_path, f"raw/{name}", "")
    found = discover(tmp_path)
    names = {series: [file.specimen for file in files] for series, files in found.series.items()}
    assert names == {"bolt": ["bolt (1)"], "nail": ["nail-2", "nail-10"], "w/x": ["a.csv", "a.xlsx"]}
    assert found.photos == {"bolt": ("raw/n.png",), "nail": ("raw/n.png",), "w/x": ("raw/w/x/photos/a.JPG",)}
    assert found.skipped == ("raw/w/p.jpg",)


def grouped(stems, folders=(), **config):
    series, _ = group_loose(stems.split("|"), folders, Config.model_validate(config))
    return "|".join(series[stem] for stem in stems.split("|"))


@pytest.mark.parametrize(
    ("stems", "series"),
    [
        ("試験体①|試験体②|釘Ⅰ|釘Ⅱ", "試験体|試験体|釘|釘"),
        ("壁1-①|壁1-②|壁2-①|壁2-②", "壁1|壁1|壁2|壁2"),
        ("S-1a|S-2a|S-3b", "S|S|S"),
        ("S-1a|S-1b|S-1c", "S-1|S-1|S-1"),
        ("No1a|No1b|No2a|No2b", "No1|No1|No2|No2"),
        ("S-1|S-2|S-3a|S-4再", "S|S|S|S"),
        ("n-1_20240105|n-2_2024-01-06|n-3_240107_1030|m-1_20240105", "n|n|n|m-1"),
        ("20240105_n-1|20240106_n-2", "n|n"),
        ("20240105_n-1|20240105_n-2|20240106_n-3", "20240105_n|20240105_n|20240105_n"),
        ("test 1 (2)|test 2 (2)|test 3", "test|test|test"),
        ("test 1|test 2|test 1 (2)", "test|test|test"),
        ("01_nail|02_nail|釘1回目|釘2回目|a-1_raw|a-2_raw", "nail|nail|釘|釘|a_raw|a_raw"),
        ("x|x - Copy|x - Copy (2)|n-1|n-1 - コピー|Copy of n-1", "x|x|x|n|n|n"),
    ],
)
def test_loose_files_are_grouped_as_a_person_would(stems, series):
    assert grouped(stems) == series


@pytest.mark.parametrize(
    ("stems", "series"),
    [
        ("M12-1|M12-2|M16-1|M20-1", "M12|M12|M16|M20"),
        ("wall 1 (1)|wall 1 (2)|wall 2 (1)|wall 3 (1)", "wall 1|wall 1|wall 2|wall 3"),
        ("n-1_20240105|n-1_20240106|n-2_20240105", "n-1|n-1|n-2"),
        ("CN50_20240105|CN65_20240105", "CN50|CN65"),
        ("edge-3d|edge-4d|釘1本|釘2本|wall-1P|wall-2P", "edge-3d|edge-4d|釘1本|釘2本|wall-1P|wall-2P"),
        ("wall-A|wall-B|S-1a", "wall-A|wall-B|S-1a"),
        ("n-1|n-2|n-1-strain|n-2-strain", "n|n|n-strain|n-strain"),
        ("edge1|edge2|edge3d", "edge|edge|edge3d"),
        ("1|2|3", "raw|raw|raw"),
    ],
)
def test_kinds_of_specimen_stay_apart(stems, series):
    assert grouped(stems) == series


@pytest.mark.parametrize(
    "config",
    [
        {"series": {"S-1a": {"limit": 5}}},
        {"series": {"S-1*": {"limit": 5}}},
        {"mixes": {"m": {"parts": [{"series": "S-1a"}]}}},
        {"comparisons": {"c": {"cases": {"one": {"series": "S-1a"}}}}},
    ],
)
def test_a_series_that_the_config_names_keeps_its_name(config):
    assert grouped("S-1a|S-2a|S-3a", **config) == "S-1a|S|S"


def test_a_pattern_for_all_and_a_folder_of_the_same_name():
    assert grouped("S-1a|S-2a", series={"*": {"limit": 5}}) == "S|S"
    assert grouped("S-1a|S-2a", folders=["S"]) == "S-1a|S-2a"


def test_a_likely_copy_is_asked_about_until_it_is_excluded(tmp_path):
    add_series(tmp_path, "n", [1, 1.1, 1.2, 1.3, 1.15])
    folder = tmp_path / "raw/n"
    (folder / "n-3.csv").rename(folder / "n-1 - コピー.csv")
    (folder / "n-4.csv").rename(folder / "n-9 - Copy.csv")  # of nothing that is here
    (folder / "n-5.csv").rename(folder / "n-2_包絡線.csv")
    shutil.copy(folder / "n-2.csv", folder / "another.csv")
    copies = {"n-1 - コピー", "n-2_包絡線", "another"}
    asked = table(numbers_of(tmp_path), "questions", flag="likely-copy")
    assert {each["specimen"] for each in asked} == copies
    configure(tmp_path, series={"n": {"exclude": dict.fromkeys(copies, "a copy")}})
    assert table(numbers_of(tmp_path), "questions", flag="likely-copy") == []


def test_a_file_named_as_a_copy_does_not_raise_n(tmp_path):
    for name in ("filed", "loose"):
        add_series(tmp_path, name, [1, 1.1, 1.2, 1.3])
        folder = tmp_path / "raw" / name
        shutil.copy(folder / f"{name}-1.csv", folder / f"{name}-1 (2).csv")
        (folder / f"{name}-4.csv").rename(folder / f"{name}-2 - Copy.csv")
    for file in list(folder.iterdir()):
        file.rename(folder.parent / file.name)
    configure(tmp_path, series={"loose": {"exclude": {"loose-2": "its copy must not take its place"}}})
    counted = {each["specimen"] for each in table(numbers_of(tmp_path), "specimens", rated="yes")}
    assert counted == {"filed-1", "filed-2", "filed-2 - Copy", "filed-3", "loose-1", "loose-3"}
    assert len(table(tmp_path, "questions", flag="likely-copy")) == 4


def test_a_copy_of_a_table_is_one_question(tmp_path):
    for name in ("t", "t - Copy"):
        put(tmp_path, f"raw/{name}.csv", "specimen,Py (kN),Pmax (kN)\nA,6,10\nB,7,11\n")
    configure(tmp_path, series={"t": {"form": "table"}})
    assert len(table(numbers_of(tmp_path), "questions", flag="likely-copy")) == 1
    configure(tmp_path, series={"t": {"form": "table", "exclude": {"t - Copy.csv": "a copy"}}})
    assert row(numbers_of(tmp_path), "series", quantity="Py")["n"] == 2


@pytest.mark.parametrize(
    ("series", "form", "p0"),
    [
        ("with-envelope-sheet", "curves", 4.24),
        ("table-percent", "table", 3.93),
        ("table-capital-no", "table", 5.01),
    ],
)
def test_misread_series_give_their_stated_design_values(tmp_path, lab_data, series, form, p0):
    shutil.copytree(Path(lab_data).parent / "faults/fixed/campaign/raw" / series, tmp_path / "raw" / series)
    configure(tmp_path, series={series: {"form": form}})
    assert row(numbers_of(tmp_path), "series", quantity="P0")["value"] == approx(p0, abs=0.006)
