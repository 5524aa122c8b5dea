"""Uses the pages of `ll1-gen report` as a reader would. The one argument is the command's path."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from chromium import Tab

COMMAND = Path(sys.argv.pop()).resolve()
ROOT = Path(__file__).resolve().parents[2]

SUMS = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id\n"
DANGLING_ELSE = "S -> if c then S E | x\nE -> else S | ε\n"
MARKUP = ["</script>", "<script>document.title='ran'</script>", "<!--",
          "<img src=x onerror=document.title='ran'>", "</svg>&amp;"]


class Report(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.tab = Tab(cls.folder / "profile")
        cls.addClassCleanup(cls.tab.close)

    def command(self, name, grammar, *arguments):
        done = subprocess.run([COMMAND, name, "-", *arguments],
                              input=grammar, capture_output=True, encoding="utf-8")
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def open(self, grammar, text=None, **window):
        page = self.folder / f"{self.id()}.html"
        arguments = [] if text is None else ["--text", text]
        page.write_text(self.command("report", grammar, *arguments), encoding="utf-8")
        self.tab.open(page, **window)

    def tearDown(self):
        self.assertEqual(self.tab.seen("Runtime.exceptionThrown"), [])
        self.assertEqual(self.tab.seen("Log.entryAdded"), [])
        requests = self.tab.seen("Network.requestWillBeSent")
        self.assertEqual([it["type"] for it in requests], ["Document"])

    def shows(self, selector, *texts):
        self.assertEqual(self.tab.texts(selector), list(texts))

    def test_each_step_is_that_of_trace(self):
        self.open(SUMS, "id + ( id )")
        trace = json.loads(self.command("trace", SUMS, "--text", "id + ( id )", "--format", "json"))
        steps = trace["steps"]
        for key, order in (("ArrowRight", steps), ("ArrowLeft", steps[::-1])):
            for step in order:
                self.shows("#stack li", *step["stack"])
                self.shows("#input li:not(.read)", *step["input"])
                self.shows("#action", step["action"])
                self.tab.press(key)

    def test_buttons_move_the_cell_and_grow_the_tree(self):
        self.open(SUMS, "id + id")
        self.shows("#tree text", "E")
        self.tab.click("#next")
        self.shows("#tree text", "E", "T", "E'")
        self.shows("#table th.active", "id", "T")
        self.shows("#table td.active", "4 id")
        self.tab.click("#last")
        self.shows("#tree text", "E", "T", "id", "E'", "+", "T", "id", "E'", "ε")
        self.shows("#action", "accept")
        self.tab.click("#back")
        self.shows("#table th.active", "$", "E'")
        self.tab.click("#first")
        self.shows("#count", "Step 1 of 9")
        self.tab.press("End")
        self.shows("#count", "Step 9 of 9")
        self.tab.press("Home")
        self.tab.click("#play")
        self.tab.value("""new Promise((done) => new MutationObserver(() => done())
            .observe(document.getElementById("stack"), { childList: true }))""")
        self.tab.press("p")
        self.shows("#play", "Play")
        self.assertNotEqual(self.tab.texts("#count"), ["Step 1 of 9"])

    def test_a_broken_input_ends_at_the_empty_cell(self):
        self.open(SUMS, "id + )")
        self.tab.press("End")
        self.shows("#status.bad #action", "error: empty cell M[T, )]")
        self.shows("#table td.active", "")

    def test_diagrams_link_to_one_another(self):
        self.open('/// A list of items.\nlist = "[" item ** "," "]";\nitem = "x" | list;')
        self.shows("#rule-0 .doc", "A list of items.")
        self.tab.click("#rule-0 svg a")
        self.shows(":target h3", "item")

    def test_a_conflict_leads_to_its_example_and_fix(self):
        self.open(DANGLING_ELSE, "if c then x else x")
        self.shows("#verdict strong", "Not LL(1)")
        self.tab.press("End")
        self.shows("#action", "accept")
        self.tab.click("td.conflict .flag")
        self.assertEqual(self.tab.texts(":target .example .t")[-1], "else")
        self.assertIn("%greedy", self.tab.texts(":target pre")[0])

    def test_text_stays_text(self):
        literals = " ".join(map(json.dumps, MARKUP))
        grammar = f"%skip S = / +/;\n/// {' '.join(MARKUP)}\ns = {literals} | {literals} s;"
        self.open(grammar, " ".join(MARKUP))
        self.tab.press("End")
        self.shows("#action", "accept")
        self.assertEqual(self.tab.value("document.title"), "<stdin>")
        self.assertEqual(self.tab.value("document.querySelectorAll('script, img').length"), 2)
        self.shows("#rule-0 .doc", " ".join(MARKUP))
        self.shows("#source pre", grammar)
        self.shows("#tree .t", *map(json.dumps, MARKUP))
        self.shows("#rule-0 .terminal", *map(json.dumps, MARKUP * 2))
        self.assertEqual(self.tab.texts("#input li")[0], "</script>")

    def test_colours_follow_the_system_and_the_switch(self):
        def is_dark():
            colour = self.tab.value("getComputedStyle(document.body).backgroundColor")
            return int(colour.removeprefix("rgb(").split(",")[0]) < 128

        self.open(SUMS, scheme="dark")
        self.assertTrue(is_dark())
        self.tab.click("#theme")
        self.assertFalse(is_dark())

    def test_lua_steps_in_a_narrow_window(self):
        lua = (ROOT / "examples/lua/lua.g").read_text(encoding="utf-8")
        self.open(lua, "local t = { n = 1, f(2) } if t.n < 2 + 3 * 4 then t.n = -1 end", width=375)
        self.shows("#verdict strong", "Accepted")
        self.shows("td.conflict")
        self.tab.press("End")
        self.shows("#action", "accept")
        self.assertLessEqual(self.tab.value("document.documentElement.scrollWidth"), 375)


if __name__ == "__main__":
    unittest.main()
