"""A trained model, held as the text of its file. Spec: §16.2."""

import json
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Model:
    text: str

    def content(self) -> dict[str, Any]:
        content: dict[str, Any] = json.loads(self.text)
        return content

    def sources(self) -> list[list[dict[str, Any]]]:
        """Each party's source columns."""
        return [party["columns"]["features"] for party in self.content()["parties"]]

    def names(self) -> list[list[str]]:
        """Their names, with `@` and the party's number where parties share one."""
        names = [[column["name"] for column in party] for party in self.sources()]
        uses = Counter(name for party in names for name in party)
        return [
            [name if uses[name] == 1 else f"{name}@{number}" for name in party]
            for number, party in enumerate(names)
        ]

    def is_private(self) -> bool:
        return "epsilon" in self.content()

    def takes_text(self) -> bool:
        """Whether a cell may be something other than a finite number."""
        parties = self.content()["parties"]
        if self.is_private() or any(own["columns"].get("fills") for own in parties):
            return True
        return any("levels" in column for party in self.sources() for column in party)

    def order(self, positions: list[int]) -> NDArray[np.intp]:
        """The coefficients' places in the order of X, where the source columns have `positions`."""
        widths = [len(column.get("levels", "1")) for party in self.sources() for column in party]
        return np.argsort(np.repeat(positions, np.array(widths, dtype=np.intp)), kind="stable")

    def coefficient_names(self, positions: list[int]) -> NDArray[np.object_]:
        return np.array(list(self.content()["coefficients"]), dtype=object)[self.order(positions)]

    def by_coefficient(self, key: str, positions: list[int]) -> NDArray[np.float64]:
        """The `coefficients` or the `standard_errors` in the order of X, with NaN for none."""
        values = np.array(list(self.content()[key].values()), dtype=np.float64)
        return values[self.order(positions)]

    def classes(self) -> list[str]:
        """The spellings of the labels 0 and 1."""
        content = self.content()
        return list(content["parties"][content["label_holder"]]["columns"]["classes"])
