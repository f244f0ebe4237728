"""Open pages in the browser, and note what goes wrong."""

import re
from pathlib import Path

RENDERING = Path(__file__).with_name("rendering.js").read_text(encoding="utf-8")
PHONE = {"width": 390, "height": 900}
LAPTOP = {"width": 1280, "height": 900}


class Reader:
    """One tab that blocks every request to the network. Reusing it halves the cost of a page."""

    def __init__(self, context):
        self.faults = []
        self._root = ""
        self.tab = tab = context.new_page()
        tab.set_default_timeout(120_000)
        tab.route(re.compile("^(?!file:|data:|blob:)"), lambda route: route.abort())
        # A socket that is routed and never connected reaches nobody.
        tab.route_web_socket(re.compile(""), lambda socket: self._note("outside request", socket.url))
        tab.on("request", self._requested)
        tab.on("requestfailed", self._failed)
        tab.on("pageerror", lambda error: self._note("console error", error.message))
        tab.on("console", lambda line: line.type == "error" and self._note("console error", line.text))

    def open(self, file, root, query=""):
        """Show a page of the site at `root`, as wide as a phone, and start a new list of faults."""
        # Whatever the last page was still doing must not be charged to this one.
        self.tab.goto("about:blank")
        self.faults, self._root = [], f"{root.as_uri()}/"
        self.tab.set_viewport_size(PHONE)
        self.tab.goto(file.as_uri() + query)
        return self.tab

    def faults_of(self, file, root):
        return self.open(file, root).evaluate(RENDERING) + self.faults

    def _requested(self, request):
        if not request.url.startswith((self._root, "data:", "blob:")):
            self._note("outside request", request.url)

    def _failed(self, request):
        # Leaving a page cancels its requests, such as the one for its icon.
        if request.failure != "net::ERR_ABORTED":
            self._note("failed request", request.url)

    def _note(self, kind, text):
        self.faults.append(f"{kind}: {text}")
