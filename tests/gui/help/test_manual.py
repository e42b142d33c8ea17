from urllib.parse import urlsplit

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextDocument
from PySide6.QtWidgets import QWidget

from cutscope.gui.commands.help import GUIDES
from cutscope.gui.help.manual import Manual, Place, manual_folder
from cutscope.gui.help.manual_window import ManualWindow
from cutscope.gui.theme import DARK, LIGHT

FILLER = "Words to fill the page.\n\n" * 80
PAGES = {
    "README.md": (
        "# Front\n\n[Later](docs/a.md#the-auto-method-1) and [web](https://example.invalid/x)\n\n"
        "## Guides\n\n| Page | Topic |\n|---|---|\n| [A](docs/a.md), [its twin](docs/in/b.md) | x |"
        "\n\n## Reference\n\n| Part | Pages |\n|---|---|\n| Files | [C](docs/c%20d.md) |\n"
    ),
    "docs/a.md": (
        f"# First\n\n```\n# no heading\n```\n\n## The `auto` method\n\n{FILLER}"
        f"## The `auto` method\n\nA needle.\n\n{FILLER}"
    ),
    "docs/in/b.md": "# Needle work\n\n![wide](../wide.png)\n\n![out](../../outside.png)\n",
    "docs/c d.md": "# Third\n",
}


def broken_addresses(manual):
    broken = []
    for path in manual.paths():
        for address in manual.page(path).addresses:
            if urlsplit(address).scheme in ("http", "https"):
                continue
            place = manual.resolve(path, address)
            if place is None or (
                place.anchor and all(place != s.place for s in manual.page(place.path).sections)
            ):
                broken.append(f"{path.name}: {address}")
    return broken


@pytest.fixture
def manual(tmp_path):
    for name, text in PAGES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    picture = QImage(3000, 300, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(tmp_path / "docs/wide.png"))
    picture.save(str(tmp_path / "outside.png"))
    return Manual(tmp_path)


@pytest.fixture
def viewer(manual, qtbot):
    owner = QWidget()
    qtbot.addWidget(owner)
    viewer = ManualWindow(owner, manual, LIGHT)
    viewer.turn_to()
    yield viewer
    viewer.close()


def click_on(viewer, qtbot, text):
    cursor = viewer.view.document().find(text)
    cursor.setPosition(cursor.selectionStart())
    point = viewer.view.cursorRect(cursor).center() + QPoint(4, 0)
    qtbot.mouseClick(viewer.view.viewport(), Qt.MouseButton.LeftButton, pos=point)


def test_every_link_anchor_and_image_of_the_manual_resolves():
    manual = Manual(manual_folder())
    assert broken_addresses(manual) == []
    listed = {entry.path for entry in manual.contents()}
    assert {manual.folder / page for page in GUIDES.values()} <= listed


def test_a_lost_page_or_anchor_and_a_file_outside_the_wheel_count_as_broken(manual):
    (manual.folder / "docs/c d.md").write_text("[x](a.md#no-heading) [y](gone.md) [z](a.md#first)")
    assert broken_addresses(manual) == [
        "c d.md: a.md#no-heading",
        "c d.md: gone.md",
        "b.md: ../../outside.png",
    ]


def test_the_contents_follow_the_tables_of_the_readme(manual):
    expected = [("Guides", "A"), ("Guides", "Needle work"), ("Files", "C")]
    assert [entry[:2] for entry in manual.contents()] == expected


def test_a_further_page_is_listed_under_the_chapter_named_like_its_folder(manual):
    docs = manual.folder / "docs"
    (docs / "a.md").write_text("[b](in/b.md) [c](c%20d.md) [in](in.md)")
    (docs / "in.md").write_text("[c](c%20d.md) [b](in/b.md#needle-work) [b](in/b.md)")
    parts = manual.parts([docs / "a.md", docs / "in.md"])
    assert list(parts.values()) == [[docs / "c d.md"], [docs / "in/b.md"]]


def test_a_link_leads_to_its_heading_and_back_and_forward_keep_the_place(viewer, qtbot):
    view, bar = viewer.view, viewer.view.verticalScrollBar()
    assert not viewer.back.isEnabled()
    click_on(viewer, qtbot, "Later")
    assert 0 < view.cursorRect(view.document().find("A needle")).top() < 120
    assert viewer.list.currentItem().text() == "A"
    bar.setValue(333)
    viewer.back.trigger()
    assert view.place == Place(viewer.manual.front)
    viewer.forward.trigger()
    view.set_theme(DARK)
    assert (view.place.path.name, bar.value()) == ("a.md", 333)
    assert not viewer.forward.isEnabled()


def test_a_web_address_goes_to_the_browser_only_on_a_click(viewer, qtbot, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    viewer.turn_to("README.md")
    assert opened == []
    click_on(viewer, qtbot, "web")
    assert opened == [QUrl("https://example.invalid/x")]
    assert viewer.view.place == Place(viewer.manual.front)


def test_search_puts_headings_first_and_enter_goes_through_the_hits(viewer, qtbot):
    viewer.search.setText("NEEDLE")
    for name in ("b.md", "a.md", "b.md"):
        qtbot.keyClick(viewer.search, Qt.Key.Key_Return)
        assert viewer.view.place.path.name == name
        assert len(viewer.view.extraSelections()) == 1
    viewer.search.setText("needle (")
    qtbot.keyClick(viewer.search, Qt.Key.Key_Return)
    assert viewer.list.item(0).text() == "Nothing was found"


def test_pictures_fit_the_page_and_come_from_the_manual_alone(viewer):
    def width(address):
        kind = QTextDocument.ResourceType.ImageResource
        return viewer.view.document().resource(kind, QUrl(address)).width()

    viewer.turn_to("docs/in/b.md")
    for size in (760, 560):
        viewer.resize(size, 500)
        viewer.layout().activate()
        assert 0 < viewer.view.viewport().width() - width("../wide.png") < 80
        assert viewer.view.horizontalScrollBar().maximum() == 0
    assert width("../../outside.png") == 1


def test_a_missing_page_says_so(viewer):
    viewer.turn_to("docs/gone.md")
    assert "gone.md cannot be read" in viewer.view.toPlainText()
