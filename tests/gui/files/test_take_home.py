import shutil
from io import BytesIO

import pypdf
from msgspec.structs import replace

from crosslens.core.cli.main import run_command_line
from crosslens.core.exchange.engine import play
from crosslens.core.exchange.explain.caveats import MARK
from crosslens.core.exchange.model.certainty import Caveat
from crosslens.core.exchange.model.lesson import Step
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.files.library import open_scenario
from crosslens.core.teaching.lessons.exercise import exercise
from crosslens.core.teaching.takehome.key import read_key
from crosslens.core.teaching.takehome.lesson_page import course_lessons, lesson_html
from crosslens.gui.app.application import export_picture
from crosslens.gui.files.handout import handout_pdf, key_pdf
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.widgets import ask

EVERY_KIND = "tests/fixtures/format-1-course.toml"


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


def test_a_handout_has_the_steps_and_a_name_line_and_its_key_is_beside_it(start, answers, tmp_path):
    user, answers.path = start(lesson := exercise("D", 1)), tmp_path / "sheet.pdf"
    (other := tmp_path / "sheet-key.pdf").write_text("someone else's")
    user.choose("handout")
    sheet, key = text_of(answers.path), text_of(tmp_path / "sheet-key-2.pdf")
    assert "Name ___" in sheet and all(step.title in sheet for step in lesson.steps)
    stated = f"The cross will be at {dollars(user.session.journal.closing_cross.price)}"
    assert stated in key and "The cross will be at ___" in sheet and "Answer key" not in sheet
    assert other.read_text() == "someone else's" and "sheet-key-2.pdf" in user.notice


def test_the_command_keeps_the_key_in_the_handout_unless_asked(qapp, tmp_path, request):
    def export(*options):
        lesson = str(request.config.rootpath / EVERY_KIND)
        return run_command_line(["export", lesson, "-o", str(sheet), *map(str, options)], None, export_picture)

    sheet, key = tmp_path / "sheet.pdf", tmp_path / "key.pdf"
    assert export() == 0 and "Answer key" in text_of(sheet)
    assert export("--key", key) == 0 and "Answer key" not in text_of(sheet) and "300 shares" in text_of(key)
    assert "(2) At least $10.02" in text_of(sheet) and "It will close" not in text_of(sheet) + text_of(key)
    assert export("--key", sheet) == export("--key", tmp_path / "key.txt") == 2


def test_the_export_menu_writes_the_lesson_and_the_course(start, answers, tmp_path, request):
    shutil.copy(request.config.rootpath / EVERY_KIND, tmp_path)
    user = start("midpoint", preferences=Preferences(lessons_folder=str(tmp_path)))
    for command in ("lesson_html", "course_html"):
        answers.path = tmp_path / f"{command}.html"
        user.choose(command)
        user.wait_for(answers.path.exists)
    assert (tmp_path / "lesson_html.html").read_bytes() == lesson_html(open_scenario("midpoint"))
    assert answers.path.read_text("utf-8").count("<article>") == len(course_lessons()) + 1


def test_homework_is_set_and_marked_from_the_teach_menu(start, answers, tmp_path, monkeypatch):
    user, answers.path, folder = start(), tmp_path / "class.txt", tmp_path / "homework"
    answers.path.write_text("Ada\nBo\n")

    def set_homework():
        user.choose("set_homework")
        user.click(user.dialog.roster.browse)
        assert user.dialog.names.toPlainText().split() == ["2", "students:", "Ada", "Bo"]
        user.click(user.dialog.ok)

    set_homework()
    user.wait_for(lambda: "2 pages" in user.notice)
    key = read_key(folder)
    monkeypatch.setattr(ask, "may_replace_homework", lambda *_: False)
    set_homework()
    assert "already holds" in user.dialog.error.text() and read_key(folder) == key
    user.click(user.dialog.close_button)
    user.choose("mark_homework")
    ada = key.papers[0]
    user.dialog.pasted.setPlainText(f"Hello [CL1/{ada.code}/{ada.books[0].price}{'/-' * 8}] thanks")
    user.click(user.dialog.ok)
    assert user.dialog.result_box.toPlainText().splitlines()[-2:] == ["Ada: 1 of 9", "Bo: not handed in"]
    user.dialog.pasted.setPlainText(f"[CL1/{ada.code}/1{'/-' * 8}]")
    user.click(user.dialog.ok)
    assert "check: 0 or 1" in user.dialog.result_box.toPlainText() and "1 warning" in user.dialog.error.text()
    user.dialog.final.setChecked(True)
    user.click(user.dialog.ok)
    assert "Ada: 0 of 9, marked as final" in user.dialog.result_box.toPlainText()
    user.click(user.dialog.close_button)
    answers.path.write_text("Cy\n")
    user.choose("set_homework")
    user.click(user.dialog.roster.browse)
    assert user.dialog.form.values() == {"steps": "ABC", "seed": str(key.seed)}
    user.dialog.folder.field.setText(str(tmp_path / "next week"))
    assert "A to C" in user.dialog.hint.text() and user.dialog.form.values()["seed"] != str(key.seed)
    user.dialog.folder.field.setText(str(folder))
    user.click(user.dialog.add)
    user.wait_for(lambda: "Added 1 page" in user.notice)
    assert read_key(folder).papers[:2] == key.papers and "marked as final" in (folder / "marks.csv").read_text()


def test_a_handouts_key_marks_what_is_uncertain(qtbot, tmp_path):
    path = tmp_path / "key.pdf"
    path.write_bytes(key_pdf(play(open_scenario("nasdaq-faq"))))
    text = "".join(text_of(path).split())
    assert f"Leastimbalance{MARK}" in text and f"Mostshares{MARK}" not in text
    assert "".join(Caveat.STEP_B.text.split()) in text


def test_a_handout_keeps_the_explanation_of_a_step_with_no_question(qapp, tmp_path):
    lesson = replace(open_scenario("nasdaq-faq"), steps=(Step("It is so.", answer="And this is why."),))
    (path := tmp_path / "sheet.pdf").write_bytes(handout_pdf(play(lesson)))
    assert "It is so. And this is why." in text_of(path)


def test_a_handouts_question_has_a_table_to_work_in_and_no_curves(qapp, monkeypatch):
    charts, journal = [], play(open_scenario("least-imbalance"))
    monkeypatch.setattr("crosslens.gui.files.handout.paint_chart", lambda *given: charts.append(given))
    sheet = text_of(BytesIO(handout_pdf(journal, with_key=False)))
    assert "Price Demand Supply Can trade Imbalance Price ___" in sheet and "$20.04" not in sheet and not charts
    assert "$20.04" in text_of(BytesIO(key_pdf(journal))) and charts


def test_a_handout_has_the_picture_where_no_price_is_asked(qapp):
    assert "Sellers left over" in text_of(BytesIO(handout_pdf(play(open_scenario("full-size-close")), with_key=False)))
