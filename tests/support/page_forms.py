"""A page's forms, sent as a browser would send them."""

from html.parser import HTMLParser


class _Forms(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.forms, self._open = [], None
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        of = dict(attrs)
        if tag == "form":
            self.forms.append((of.get("action"), {}) if of.get("method") == "post" else (None, {}))
        fields = self.forms[-1][1] if self.forms else {}
        if tag == "input" and of.get("type") == "checkbox":
            fields.setdefault(of["name"], []).extend([of["value"]] * ("checked" in of))
        elif tag == "input" and of.get("type") != "file":
            fields[of["name"]] = (of.get("value") or "").replace("\n", "").replace("\r", "")
        elif tag in ("select", "textarea"):
            self._open = tag, of["name"]
        elif tag == "option" and ("selected" in of or self._open[1] not in fields):
            fields[self._open[1]] = of["value"] or ""

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.forms[-1][1][self._open[1]] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None


def form_of(response, having):
    """The action and the fields of the one form that has this field, or whose action ends so."""
    found = _Forms(response.text).forms
    [form] = [one for one in found if one[0] and (having in one[1] or one[0].endswith(having))]
    return form


def sent(pages, response, having, changes=None):
    action, fields = form_of(response, having)
    return pages.post(action, data=fields | (changes or {}))
