"""The gallery's list."""

from crosslens.gui.widgets.look import MEDIUM


def test_each_case_has_its_whole_title_its_own_picture_and_any_older_rules(start):
    user = start(size=(1024, 600))
    user.window.files.show_gallery()
    gallery = user.dialog
    table = gallery.table
    user.type(gallery.search, "e")
    title, body = table.look.lettering(MEDIUM, bold=True), table.look.lettering()
    room = int(table.words_in(0).width())
    assert len(table.items) > 60
    assert [e.name for e in table.items if title.width(e.title) > room or len(body.wrapped(e.summary, room)) > 2] == []
    older = {each.name: each.older_rules for each in table.items}
    assert (older["luld-on-time"], older["bounded-pause"]) == ("Older rules: 2019", "")
    user.type(gallery.search, "primary-")
    user.wait_for(lambda: table.pictures.keys() >= set(gallery.shown))
    first, second = (table.pictures[name].toImage() for name in gallery.shown[:2])
    assert first != second and len(table.pictures) < 20
