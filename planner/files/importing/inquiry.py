"""What an import is told, what it asks, and what it has to tell."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from planner.files.errors import Fault
from planner.files.matching import key_of
from planner.files.project import LeftOut
from planner.files.words import fold, listing


@dataclass(frozen=True)
class Instructions:
    """What the user has said about an import, in the preview or by flags.

    A key is for all sheets, or with "Sheet: " in front for one.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    """A column by a title, or a table by a sheet's name. Blank says to ignore it."""
    answers: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)
    """They overrule a Settings sheet, and are needed early, as some say how to read amounts."""


NOTHING_SAID = Instructions()


@dataclass(frozen=True)
class Question:
    """Something that a sheet could mean in several ways."""

    key: str
    place: str
    text: str
    options: Mapping[str, str]
    """The words for each answer. With none, the answer is the value of the setting `key`."""
    answer: str | None
    """The one that was taken. None if there is no likely one, so that the import cannot go on."""

    def flags(self) -> str:
        """How the command line gives the other answers."""
        if not self.options:
            return f"--set {self.key}=VALUE"
        others = (option for option in self.options if option != self.answer)
        return listing((f'--answer "{self.key}={option}"' for option in others), "or")


@dataclass(frozen=True)
class Note:
    """Something that the import added, changed, assumed or left out."""

    text: str
    flags: str = ""
    """How the command line says otherwise."""


class Inquiry:
    """The running account of one attempt at an import."""

    def __init__(self, instructions: Instructions | None = None) -> None:
        self.instructions = instructions or Instructions()
        self.notes: list[Note] = []
        self.faults: list[Fault] = []
        self.questions: dict[str, Question] = {}
        self.left_out: list[LeftOut] = []
        self._columns = _Lookup(self.instructions.columns)
        self._answers = _Lookup(self.instructions.answers)

    def note(self, text: str, flags: str = "") -> None:
        self.notes.append(Note(text, flags))

    def fault(self, place: str, message: str) -> None:
        self.faults.append(Fault(place, message))

    def ask(
        self,
        topic: str,
        sheet: str,
        place: str,
        text: str,
        options: Mapping[str, str],
        likely: str | None,
        note: str = "",
    ) -> str | None:
        """The user's answer, or else the likely one, which is then told in `note`."""
        key = f"{sheet}: {topic}" if sheet else topic
        if key in self.questions:
            return self.questions[key].answer
        said = self.answer(topic, sheet)
        answer = next((option for option in options if said and fold(option) == fold(said)), None)
        if said is not None and answer is None:
            self.fault(place, f"“{said}” is no answer to {topic}. Use {listing(options, 'or')}.")
        question = self.questions[key] = Question(key, place, text, options, answer or likely)
        if answer is None and likely is not None and note:
            self.note(note, question.flags())
        return question.answer

    def ask_setting(self, key: str, place: str, text: str, value: float | None) -> None:
        """Say that the import rests on a setting, which has that value so far."""
        answer = None if value is None else f"{value:g}"
        self.questions.setdefault(key, Question(key, place, text, {}, answer))

    def answer(self, topic: str, sheet: str) -> str | None:
        return self._answers.take(f"{sheet}: {topic}", topic)

    def column_said(self, sheet: str, position: int, title: str) -> str | None:
        """What the user has said of a column. It counts as heeded only once `heed` is called."""
        return self._columns.peek(*_column_keys(sheet, position, title))

    def heed(self, sheet: str, position: int, title: str) -> None:
        self._columns.take(*_column_keys(sheet, position, title))

    def table_said(self, sheet: str, unmistakable: bool) -> str | None:
        """ "Demand:" always means the sheet, and "Demand" only if it is `unmistakable`."""
        return self._columns.take(f"{sheet}:", *([sheet] if unmistakable else []))

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]

    def unheeded(self) -> Iterator[Fault]:
        """What the user said to no effect."""
        for key, value in self._columns.untaken():
            wanted = f" in a table that has a column “{value}”" if value else ""
            yield Fault(f"--column {key}={value}", f"There is no such title{wanted}.")
        for key, value in self._answers.untaken():
            asked = listing(self.questions, most=12) or "nothing"
            yield Fault(f"--answer {key}={value}", f"That was not asked. The import asks {asked}.")


def untitled(position: int) -> str:
    """What a column is called where its title is missing, or is not its own."""
    return f"#{position + 1}"


def _column_keys(sheet: str, position: int, title: str) -> list[str]:
    by_title = [f"{sheet}: {title}", title] if title else []
    return [f"{sheet}: {untitled(position)}", *by_title]


class _Lookup:
    """The user's words by key, whatever its case, with a record of those that were used."""

    def __init__(self, said: Mapping[str, str]) -> None:
        self._said = said
        self._keys = {fold(key): key for key in said}
        self._taken: set[str] = set()

    def peek(self, *keys: str) -> str | None:
        found = self._find(keys)
        return None if found is None else self._said[found].strip()

    def take(self, *keys: str) -> str | None:
        if (found := self._find(keys)) is not None:
            self._taken.add(found)
        return self.peek(*keys)

    def untaken(self) -> Iterator[tuple[str, str]]:
        return ((key, value) for key, value in self._said.items() if key not in self._taken)

    def _find(self, keys: tuple[str, ...]) -> str | None:
        if not self._said:
            return None
        exact = (key for key in keys if key in self._said)
        loose = (self._keys.get(form) for key in keys for form in (fold(key), key_of(key)))
        return next(exact, None) or next(filter(None, loose), None)
