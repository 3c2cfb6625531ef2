"""§14.1: the types of requests and answers."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TypeVar

from ..encoding import Bounds, Number, Precision, Table, decimal, digest
from ..errors import RefusalError, require
from ..layout import Batch, Shape, Vector
from ..protocol import Setting
from ..training import Options, Plan, Rule

T = TypeVar("T")
Answer = dict[str, object]

INTEGER = r"0|-?[1-9][0-9]*"
REAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|NaN|-?inf"


class Value:
    """Part of a request. Reading it as a type that it does not have is refused."""

    def __init__(self, json: object, name: str) -> None:
        self.json, self.name = json, name

    def as_type(self, kind: type[T]) -> T:
        if not isinstance(self.json, kind) or isinstance(self.json, bool):
            raise RefusalError("request", f"{self.name} has the wrong type")
        return self.json

    def __contains__(self, name: str) -> bool:
        return name in self.as_type(dict)

    def __getitem__(self, name: str) -> "Value":
        require(name in self, "request", f"{name} is missing")
        return Value(self.as_type(dict)[name], name)

    def items(self) -> list["Value"]:
        return [Value(item, self.name) for item in self.as_type(list)]

    def each(self, read: Callable[["Value"], T]) -> list[T]:
        return [read(item) for item in self.items()]

    def text(self, form: str = r"[^\ud800-\udfff]*") -> str:
        text = self.as_type(str)
        require(re.fullmatch(form, text) is not None, "request", f"{self.name} has the wrong form")
        return text

    def flag(self, name: str) -> bool:
        """A member that is false if it is left out."""
        value = self[name].json if name in self else False
        require(isinstance(value, bool), "request", f"{name} is not true or false")
        return bool(value)

    def count(self) -> int:
        count = self.as_type(int)
        require(0 <= count <= 2**53, "request", f"{self.name} is not a count")
        return count

    def integer(self) -> int:
        text = self.text(INTEGER)
        require(len(text) <= 1000, "request", f"{self.name} is too long")
        return int(text)

    def within(self, least: int, past: int) -> int:
        value = self.integer()
        require(least <= value < past, "range", f"{self.name} does not fit its type")
        return value

    def i64(self) -> int:
        return self.within(-(2**63), 2**63)

    def u64(self) -> int:
        return self.within(0, 2**64)

    def i128(self) -> int:
        return self.within(-(2**127), 2**127)

    def u128(self) -> int:
        return self.within(0, 2**128)

    def vector(self) -> Vector:
        return self.each(Value.i64)

    def rational(self) -> Fraction:
        parts = self.text(rf"({INTEGER})(/[1-9][0-9]*)?").split("/")
        return Fraction(*(Value(part, self.name).integer() for part in parts))

    def real(self) -> float:
        return float(self.text(REAL))

    def hex(self, length: int | None = None) -> bytes:
        data = bytes.fromhex(self.text(r"(?:[0-9a-fA-F]{2})*+"))
        require(length in (None, len(data)), "request", f"{self.name} has the wrong length")
        return data

    def seed(self) -> bytes:
        return self.hex(32)

    # The groups of members.

    def shape(self) -> Shape:
        return Shape(self["samples"].count(), self["features"].each(Value.count))

    def batch(self, read: Callable[["Value"], int]) -> Batch:
        x = [[row.each(read) for row in matrix.items()] for matrix in self["x"].items()]
        return Batch(x, self["y"].each(read))

    def setting(self) -> Setting:
        bounds = Bounds(*(self["bounds"][name].u64() for name in ("data", "label", "weight")))
        return Setting(self.shape(), self["label_holder"].count(), bounds)

    def table(self, read: Callable[["Value"], Number]) -> Table[Number]:
        columns = [column.each(read) for column in self["columns"].items()]
        return Table(columns, self["labels"].each(read) if "labels" in self else None)

    def logistic(self) -> bool:
        return self["model"].text("linear|logistic") == "logistic"

    def precision(self) -> Precision:
        return Precision(self["data_bits"].count(), self["weight_bits"].count())

    def options(self) -> Options:
        return Options(self.logistic(), self.precision(), self["batch_size"].count())

    def plan(self) -> Plan:
        features = self["features"].each(Value.count)
        return Plan(self.options(), self["rows"].count(), features, self["label_holder"].count())

    def rule(self) -> Rule:
        return Rule(*(decimal(self[name].text()) for name in ("learning_rate", "l2", "l1")))


def strings(values: Iterable[int | Fraction]) -> list[str]:
    return [str(value) for value in values]


def blob(data: bytes) -> Answer:
    answer: Answer = {"length": len(data), "digest": digest(data).hex()}
    if len(data) <= 1024:
        answer["hex"] = data.hex()
    return answer
