"""Following the course from one lesson to the next."""

from collections.abc import Sequence
from pathlib import Path

from crosslens.core.teaching.course import Lesson, course, short_class
from crosslens.gui.explore.rewriting import Rewriting
from crosslens.gui.files.opening import Files
from crosslens.gui.session.preferences import Preferences
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.teach.lesson import LessonPlayer
from crosslens.gui.teach.presenting import Presenting
from crosslens.gui.widgets import ask


class Following(Controller):
    """Chains the lessons, and remembers how far each has been taken."""

    def __init__(
        self,
        shell: Shell,
        preferences: Preferences,
        teaching: LessonPlayer,
        files: Files,
        rewriting: Rewriting,
        presenting: Presenting,
    ) -> None:
        super().__init__(shell)
        session = shell.session
        self._preferences, self._teaching, self._files = preferences, teaching, files
        self._rewriting, self._presenting = rewriting, presenting
        self._lesson: Lesson | None = None
        self._next: Lesson | None = None
        self._in_class: Lesson | None = None  # The lesson that the short class has come to.
        self._class_left_at: tuple[Lesson, int] | None = None
        self._trail: list[Lesson] = []  # Those that led to this one, each from the one before.
        session.opened.connect(self._locate)
        teaching.turned.connect(self._note_progress)
        teaching.ended.connect(self._go_on)
        teaching.backed_out.connect(self._go_back)
        teaching.band.all_lessons.clicked.connect(files.show_gallery)

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("resume_course", "Take the C&ourse", self.resume, ("Ctrl+Shift+G",)),
            Command("short_class", "Give the &45-Minute Class", self.start_class),
            Command("lesson_folder", "Add My &Folder of Lessons…", self.choose_folder),
            Command("forget_progress", "Forget My Pro&gress", self.forget),
        )

    def start(self) -> None:
        self._locate()

    def resume(self) -> None:
        """Open the first lesson that is not finished, at the furthest step reached."""
        reached = self._preferences.steps_reached
        lessons = course(self._preferences.lessons_path).lessons
        lesson = next((each for each in lessons if reached.get(str(each.source), 0) < each.steps), None)
        if lesson is None:
            self._panels.notice.inform("You have finished the course. Teach > Forget My Progress starts it again.")
            return
        step = reached.get(str(lesson.source), 1) - 1
        self._files.open(lesson.source)
        if self._lesson == lesson:
            self._teaching.go_to(step)

    def start_class(self) -> None:
        """Present the short class, in which each lesson leads to the next. After a detour, it goes on where it was."""
        lesson, step = self._class_left_at or (short_class().lessons[0], 0)
        self._in_class = lesson
        self._files.open(lesson.source)
        if self._lesson == lesson:
            self._teaching.go_to(step)
            self._presenting.begin()

    def choose_folder(self) -> None:
        if folder := ask.folder(self._panels, "Folder of lessons"):
            self.use_folder(folder)

    def use_folder(self, folder: Path) -> None:
        self._preferences.lessons_folder = str(folder.absolute())
        self._preferences.save()
        self._locate()
        self._files.show_gallery()

    def forget(self) -> None:
        self._preferences.steps_reached.clear()
        self._class_left_at = None
        self._preferences.save()
        self._panels.notice.inform("The course starts again from its first lesson.")

    def _locate(self) -> None:
        self._lesson = self._next = None
        self._lead_here([])
        place = ""
        if self._session.scenario.steps:
            whole = course(self._preferences.lessons_path)
            if lesson := whole.find(self._session.scenario, self._session.document.path):
                whole = short_class() if lesson == self._in_class else whole
                self._lesson, self._next = lesson, whole.after(lesson)
                place = f"LESSON {whole.lessons.index(lesson) + 1} OF {len(whole.lessons)}"
        if self._lesson != self._in_class:
            self._in_class = None
        self._teaching.band.set_place(place, self._next.title if self._next else "")
        self._note_progress()

    def _note_progress(self) -> None:
        """A step counts once any question in it has been answered."""
        lesson, teaching, reached = self._lesson, self._teaching, self._preferences.steps_reached
        # As another scenario opens, its first step is shown before it has been looked up.
        if lesson and teaching.active and lesson.title == self._session.scenario.title:
            steps = teaching.index + (not teaching.asking)
            if lesson == self._in_class:
                is_over = self._next is None and steps == lesson.steps
                self._class_left_at = None if is_over else (lesson, teaching.index)
            if steps > reached.get(str(lesson.source), 0):
                reached[str(lesson.source)] = steps
                self._preferences.save()

    def _go_on(self) -> None:
        if self._lesson and self._next:
            self._follow(self._next, [*self._trail, self._lesson])

    def _go_back(self) -> None:
        if self._trail and self._follow(lesson := self._trail[-1], self._trail[:-1]):
            self._teaching.go_to(lesson.steps - 1)

    def _follow(self, lesson: Lesson, trail: list[Lesson]) -> bool:
        """Open a neighbouring lesson, and say whether it opened."""
        if self._panels.presenting and self._rewriting.is_changed():
            # A clicker cannot answer the question whether to save a what-if.
            self._rewriting.go_back()
            return False
        self._in_class = lesson if self._in_class else None
        self._files.open(lesson.source)
        if self._lesson != lesson:
            self._in_class = self._lesson if self._in_class else None
            return False
        self._lead_here(trail)
        return True

    def _lead_here(self, trail: list[Lesson]) -> None:
        self._trail = trail
        self._teaching.band.set_way_back(bool(trail))
