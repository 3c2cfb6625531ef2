"""§16.4, §16.7 and §20.2: control messages."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NoReturn

from . import wire
from .errors import RefusalError, require
from .strict_json import is_sound, is_text

MAX_BODY = 65_536
MAX_TOKENS = 2**24

# Checks a JSON value, and gives it back without the keys that it does not know.
Reader = Callable[[object], object]


class Frames:
    scheme_number = 0


def malformed(reason: str) -> NoReturn:
    raise RefusalError("kind", f"a malformed control message: {reason}")


def text(value: object) -> object:
    return value if is_text(value) else malformed("not a text")


def number(value: object) -> int:
    return value if type(value) is int and value >= 0 else malformed("not a whole number")


def token_count(value: object) -> int:
    count = number(value)
    require(count <= MAX_TOKENS, "limit", "too many tokens")
    return count


def truth(value: object) -> object:
    return value if isinstance(value, bool) else malformed("not true or false")


def settings(value: object) -> object:
    return value if isinstance(value, dict) and is_sound(value) else malformed("not settings")


def list_of(read: Reader) -> Reader:
    return lambda value: [*map(read, value)] if isinstance(value, list) else malformed("not a list")


@dataclass(frozen=True)
class Record:
    """An object. A nullable key that is left out becomes null; an optional one stays out."""

    required: dict[str, Reader] = field(default_factory=dict)
    nullable: dict[str, Reader] = field(default_factory=dict)
    optional: dict[str, Reader] = field(default_factory=dict)

    def __call__(self, value: object) -> dict[str, object]:
        if not isinstance(value, dict) or not all(map(is_text, value)):
            malformed("not an object")
        known = {key: read(value.get(key)) for key, read in self.required.items()}
        for key, read in self.nullable.items():
            known[key] = None if value.get(key) is None else read(value[key])
        return known | {
            key: read(value[key]) for key, read in self.optional.items() if key in value
        }


HOLDING = Record(
    {"rows": number, "features": number, "labels": truth, "data_digest": text},
    nullable={"id_digest": text},
    optional={"ranges": Record({"sources": number, "digest": text})},
)
LAYOUT = Record(
    {
        "rows": number,
        "label_holder": number,
        "features": list_of(number),
        "data_digests": list_of(text),
    },
    optional={"sources": list_of(number)},
)
# What the first message of a connection may have.
GREETING: dict[str, Reader] = {"process": text}
COMMITMENT: dict[str, Reader] = {"noise_commitment": text}
TYPES = {
    "offer": Record({"settings": settings, "holding": HOLDING}, optional=GREETING | COMMITMENT),
    "resume": Record({"settings": settings, "iteration": number}, optional=GREETING),
    "waiting": Record({"missing": text}),
    "start": Record({"session": text, "layout": LAYOUT}, optional=COMMITMENT),
    "join": Record({"session": text}, optional=GREETING),
    "end": Record(nullable={"error": text}),
    "ack": Record(),
    "unreachable": Record(),
    "unmatched": Record({"settings": settings}, optional=GREETING),
    "match": Record(),
    "tokens": Record({"count": token_count}),
}


def decode(frame: bytes) -> dict[str, object]:
    _, _, body = wire.unframe(Frames(), wire.Kind.CONTROL, frame)
    require(len(body) <= MAX_BODY, "limit", "a control message is too long")
    try:
        # Decoded first, since the reader would take bytes in UTF-16 too.
        message = json.loads(body.decode(), parse_constant=malformed)
    except (ValueError, RecursionError):
        malformed("not JSON in UTF-8")
    name = str(Record({"type": text})(message)["type"])
    if name not in TYPES:
        malformed("an unknown type")
    return {"type": name} | TYPES[name](message)
