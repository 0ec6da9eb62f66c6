"""The page in a user's words, and a small network to use it on."""

from urllib.parse import parse_qs, urlencode, urlsplit

from playwright.sync_api import expect

from tests.builder import build

COLUMNS, ROWS = "ABCDEF", "12345"
MARGIN_PIXELS = 24
LEGEND_PIXELS = 44
"""How much more room the map keeps under the network than over it."""


def grid():
    """Junctions A1 to F5, with a reservoir on either side. The pipe C3-D3 lies in the very middle."""
    town = build().reservoir("West").reservoir("East")
    for row in ROWS:
        town.chain(*(column + row for column in COLUMNS), diameter=100)
    for column in COLUMNS:
        town.chain(*(column + row for row in ROWS), diameter=80)
    town.pipe("West", "A3").pipe("East", "F3")
    places = [f"{column}{row} {x * 100} {row}00" for x, column in enumerate(COLUMNS, 1) for row in ROWS]
    town.section("COORDINATES", *places, "West 0 300", "East 700 300")
    return town.section("TIMES", "Duration 3:00").text().encode()


def as_file(name, content):
    return {"name": name, "mimeType": "text/plain", "buffer": content}


class Screen:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.map = page.get_by_role("region", name="Map", exact=True)
        self.legend = page.get_by_role("group", name="Legend")
        self.dialog = page.get_by_role("dialog")
        self.study = page.get_by_role("complementary", name="Study")
        self.form = page.get_by_role("form", name="New study")

    def go(self, **route):
        self.page.goto(f"{self.url}/?{urlencode(route)}")

    def route(self, key):
        return parse_qs(urlsplit(self.page.url).query)[key][0]

    def button(self, name, within=None):
        return (within or self.page).get_by_role("button", name=name, exact=True)

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def upload(self, button, name, content, within=None):
        with self.page.expect_file_chooser() as chooser:
            self.button(button, within).click()
        chooser.value.set_files(as_file(name, content))

    def drop(self, name, content):
        files = self.page.evaluate_handle(
            """([name, bytes]) => {
                const transfer = new DataTransfer();
                transfer.items.add(new File([new Uint8Array(bytes)], name));
                return transfer;
            }""",
            [name, list(content)],
        )
        self.page.get_by_role("main").dispatch_event("drop", {"dataTransfer": files})

    def act(self, on, action):
        self.button(f"Actions for {on}").click()
        self.button(action).click()

    def show(self, tab, view=None):
        self.page.get_by_role("tab", name=tab, exact=True).click()
        if view:
            self.page.get_by_role("radio", name=view, exact=True).check()

    def rows(self, table):
        return self.page.get_by_role("grid", name=table, exact=True).locator("tbody tr")

    def cells(self, table):
        expect(self.rows(table).first).to_be_visible()
        return [row.split("\t") for row in self.rows(table).all_inner_texts()]

    def on_map(self, across, down, side=0):
        """The pixel at these shares of the map's width and height. The network's middle lies at half of each."""
        box = self.canvas(side)
        return box["x"] + across * box["width"], box["y"] + down * (box["height"] - LEGEND_PIXELS)

    def on_grid(self, pipe):
        """The shares of the map's width and height at which the middle of one of the grid's pipes lies."""
        box = self.canvas()
        width, height = box["width"], box["height"] - LEGEND_PIXELS
        block = min((width - 2 * MARGIN_PIXELS) / 7, (height - 2 * MARGIN_PIXELS) / 4)
        ends = pipe.split("-")
        east = sum(COLUMNS.index(column) - 2.5 for column, _ in ends) / 2
        north = sum(int(row) - 3 for _, row in ends) / 2
        return 0.5 + east * block / width, 0.5 - north * block / height

    def canvas(self, side=0):
        self.page.wait_for_function("n => performance.getEntriesByName('sectora:drawn').length > n", arg=side)
        return self.map.get_by_role("application").nth(side).bounding_box()

    def colour_by(self, name):
        self.map.get_by_label("Colour by").select_option(label=name)

    def find(self, id, kind):
        """Choose an element by the keyboard, and return its card."""
        self.page.get_by_role("combobox", name="Find by id").fill(id)
        expect(self.page.get_by_role("listbox").get_by_role("option").first).to_have_text(f"{kind} {id}")
        self.page.keyboard.press("Enter")
        return self.page.get_by_role("region", name=f"{kind} {id}", exact=True)

    def hover(self, across, down, title, side=0):
        """Point at the map until it has been drawn and names what is there."""
        x, y = self.on_map(across, down, side)
        details = self.page.get_by_role("tooltip").filter(has_text=title)
        for attempt in range(300):
            self.page.mouse.move(x + attempt % 2, y)
            self.page.wait_for_timeout(200)
            if details.is_visible():
                return details
        raise AssertionError(f"The map shows no {title} there")

    def drag(self, *shares):
        first, *rest = [self.on_map(*share) for share in shares]
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for point in rest:
            self.page.mouse.move(*point)
        self.page.mouse.up()

    def ask_for_little(self):
        """One count at quick effort, for a test that is not about the search."""
        self.form.get_by_role("spinbutton", name="Districts", exact=True).fill("2")
        self.form.get_by_label("Effort").select_option("quick")

    def start_study(self):
        """Send the form, and return the new study's id."""
        self.button("Start study").click()
        expect(self.study).to_be_visible()
        return self.route("study")
