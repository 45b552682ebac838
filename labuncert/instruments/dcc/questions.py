"""What a file leaves open is asked. Reading goes on with a suggestion, so there is a preview."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from labuncert.text import Message


@dataclass(frozen=True)
class Question:
    key: str
    text: Message
    options: Mapping[str, Message | str]
    suggested: str
    answer: str | None


@dataclass
class Dialogue:
    answers: Mapping[str, str] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def ask(
        self, key: str, text: Message, options: Mapping[str, Message | str], suggested: str = ""
    ) -> str:
        if len(options) == 1:
            return next(iter(options))
        answer = self.answers.get(key)
        answer = answer if answer in options else None
        suggested = suggested if suggested in options else next(iter(options))
        self.questions.append(Question(key, text, options, suggested, answer))
        return answer or suggested

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.answer is None]
