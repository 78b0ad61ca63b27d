"""A question to the user, with the knowledge that each reply would give."""

from typing import NamedTuple

from relfci_asp.documents import Document, as_count, as_list, as_table, as_text, as_texts


class Reply(NamedTuple):
    text: str
    knowledge: Document  # the keys of a knowledge file
    circles: int = 0  # how many the rules turn into marks with it


class Question(NamedTuple):
    text: str
    replies: tuple[Reply, ...]

    def to_dict(self) -> Document:
        return {"text": self.text, "replies": [reply._asdict() for reply in self.replies]}


def question_from(entry: Document) -> Question:
    def reply(each: Document) -> Reply:
        knowledge = {key: as_texts(entries) for key, entries in as_table(each["knowledge"]).items()}
        return Reply(as_text(each["text"]), knowledge, as_count(each["circles"]))

    return Question(as_text(entry["text"]), tuple(reply(as_table(each)) for each in as_list(entry["replies"])))
