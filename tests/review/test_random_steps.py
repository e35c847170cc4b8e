"""Random steps on a small campaign. After each, nothing that the user wrote is gone, and the page opens."""

import random
import re
import shutil
from html import unescape
from itertools import count

import pytest
import yaml
from campaigns import add_series, configure, contents, numbers_of, put

from shiguchi.decision import DECISIONS
from shiguchi.text import InputError

STEPS = 60
CONFIGS = [
    {},
    {"units": {"load": "kgf"}, "report": {"client": "Kiso Timber"}},
    {"mixes": {"both": {"parts": [{"series": "nail"}], "match": False}}, "figures": {"dpi": 100}},
    {"series": {"n*": {"limit": 25, "specimens": {"nail-2": {"du": 20, "reason": "crack"}}}}},
]


class User:
    """Each step is a method. Whatever the user types has a mark of its own, such as `mark-7-`."""

    def __init__(self, root, serve, seed):
        self.root, self.serve, self.random = root, serve, random.Random(seed)
        self.page = serve(root)
        self.marks = (f"mark-{number}-" for number in count())
        self.written = []
        """The marks that must still be somewhere in the folder."""
        self.versions = [None]
        """What Undo must go back through."""

    def decisions(self):
        path = self.root / DECISIONS
        return path.read_bytes() if path.exists() else None

    def some_file(self):
        return self.random.choice(sorted(self.root.glob("raw/*/*.csv")))

    def _saving(self, send, mark=None):
        """A save may be refused. If it is not, it changes no more than one reason that was there."""
        before = self.decisions()
        answer = send()
        if "error" in answer:
            assert self.decisions() == before
            return
        if mark:
            assert mark.encode() in self.decisions()
            self.written.append(mark)
        if self.decisions() != before:
            self.versions.append(self.decisions())

    def _save(self, view, typed, mark=None, **address):
        if "main" in self.page.ask(f"view/{view}?" + "&".join(f"{k}={v}" for k, v in address.items())):
            self._saving(lambda: self.page.save(view, typed, **address), mark)

    def save_an_override(self):
        file, mark = self.some_file(), next(self.marks)
        typed = {"du": f"{self.random.uniform(16, 22):.3f}", "reason": mark}
        others = self._reasons_except(file.stem)
        self._save("specimen", typed, mark, series=file.parent.name, specimen=file.stem)
        assert self._reasons_except(file.stem) == others

    def _reasons_except(self, specimen):
        entries = (yaml.safe_load(self.decisions() or "") or {}).get("series", {})
        own = {(s, n): keys for s, entry in entries.items() for n, keys in entry.get("specimens", {}).items()}
        return {name: keys["reason"] for name, keys in own.items() if name[1] != specimen}

    def save_the_cover(self):
        mark = next(self.marks)
        cleared = self.random.choice(["units.load", "report.client", "figures.dpi"])
        self._save("settings", {"report.number": mark, cleared: ""}, mark)

    def delete_the_mix(self):
        if "name=both" in self.page.ask("view/overview")["nav"]:
            self._save("entry", {"entry:delete": "on"}, key="mixes", name="both")

    def undo(self):
        offered = "Undo the last save" in self.page.ask("view/overview")["nav"]
        assert offered or len(self.versions) == 1
        if len(self.versions) > 1:
            assert "error" not in self.page.ask("undo", self.page.form("decisions"))
            self.versions.pop()
            assert self.decisions() == self.versions[-1]

    def restart(self):
        for name in self.random.sample([".shiguchi", "logs"], 1):
            shutil.rmtree(self.root / name, ignore_errors=True)
        self.page = self.serve(self.root)

    def rename_a_file(self):
        file = self.some_file()
        file.rename(file.with_stem(f"r{self.random.randrange(10**6)}"))

    def copy_a_file(self):
        file = self.some_file()
        shutil.copy(file, file.with_stem(f"c{self.random.randrange(10**6)}"))

    def get_a_conflict_copy(self):
        file, mark = self.some_file(), next(self.marks)
        theirs = {"series": {file.parent.name: {"exclude": {file.stem: mark}}}}
        put(self.root, f"config/decisions-PC{len(self.written)}.yaml", yaml.safe_dump(theirs))
        self.written.append(mark)
        assert "holds decisions" in self.page.html("overview")

    def take_an_offer(self):
        html = self.page.html("history")
        copies = re.findall('name="copy" value="(.*?)"', html)
        actions = re.findall('name="action" value="(.*?)"', html)
        if copies:
            self._save("history", {"copy": copies[0]})
        elif actions:
            self._saving(lambda: self.page.ask("recover", {"action": unescape(actions[0])}))

    def edit_a_result(self):
        path = self.root / "results/tables/specimens.csv"
        if path.exists():
            self.written.append(next(self.marks))
            path.write_bytes(path.read_bytes() + self.written[-1].encode())

    def edit_the_config(self):
        configure(self.root, **self.random.choice(CONFIGS))

    def lose_the_decisions(self):
        whole = self.decisions()
        if not whole or b"mark-" not in whole:
            return
        (self.root / DECISIONS).write_bytes(self.random.choice([b"", bytes(len(whole))]))
        results = contents(self.root / "results")
        with pytest.raises(InputError):
            numbers_of(self.root)
        assert contents(self.root / "results") == results
        restore = re.search('name="action" value="([^"]*)">Restore', self.page.html("overview"))
        assert "error" not in self.page.ask("recover", {"action": unescape(restore[1])})
        assert self.decisions() == whole
        self.versions = [whole]

    def run(self):
        numbers_of(self.root)

    def check(self):
        files = [*contents(self.root / "config").values(), *contents(self.root / "results").values()]
        everything = b"".join(data for data in files if data)
        assert [mark for mark in self.written if mark.encode() not in everything] == []
        view = self.random.choice(["overview", "decisions", "history", "settings"])
        assert "config/decisions.yaml: It" not in self.page.html(view)


WEIGHTS = {
    User.save_an_override: 5,
    User.save_the_cover: 2,
    User.delete_the_mix: 2,
    User.undo: 3,
    User.restart: 1,
    User.rename_a_file: 1,
    User.copy_a_file: 0.5,
    User.get_a_conflict_copy: 1,
    User.take_an_offer: 3,
    User.edit_a_result: 2,
    User.edit_the_config: 3,
    User.lose_the_decisions: 1,
    User.run: 2,
}


@pytest.mark.parametrize("seed", [1])
def test_nothing_that_the_user_wrote_is_lost(tmp_path, serve, seed):
    add_series(tmp_path, "nail", (1, 1.02, 1.04))
    user = User(tmp_path, serve, seed)
    for step in user.random.choices(list(WEIGHTS), list(WEIGHTS.values()), k=STEPS):
        print(step.__name__)
        step(user)
        user.check()
    assert len(user.written) > 5
