"""Has the package pymife decrypt the ciphertexts and keys of the scheme sgp (§22).

Its `FeDDH.decrypt` is other people's code for the published scheme, and runs unmodified. This file
supplies only the group, BLS12-381 from arkworks, and cuts the bodies of §22.5 into points.
"""

import json
import random
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from mife.single.quadratic.ddh import FeDDH  # type: ignore[import-untyped]
from py_arkworks_bls12381 import GT, G1Point, G2Point, Scalar

HEADER = 36
# pymife searches by single steps, so it gets this many values on each side of the true one.
MARGIN = 4

Json = dict[str, Any]
Terms = list[tuple[int, int, int]]


class Pairings:
    """A sum of pairings, computed when it is compared: pymife pairs all M² pairs of entries."""

    def __init__(self, pairs: list[tuple[G1Point, G2Point]]) -> None:
        self.pairs = pairs

    def __add__(self, other: "Pairings") -> "Pairings":
        return Pairings(self.pairs + other.pairs) if other.pairs else self

    def __rmul__(self, factor: int) -> "Pairings":
        if factor == 0:
            return Pairings([])
        scalar = Scalar(factor) if factor > 0 else -Scalar(-factor)
        return Pairings([(p * scalar, q) for p, q in self.pairs])

    @cached_property
    def value(self) -> GT:
        return GT.multi_pairing([p for p, _ in self.pairs], [q for _, q in self.pairs])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pairings) and self.value == other.value


GROUP = SimpleNamespace(
    generator1=G1Point, generator2=G2Point, pairing=lambda p, q: Pairings([(p, q)])
)


@dataclass(frozen=True)
class Case:
    x: list[int]
    ciphertexts: list[bytes]
    terms: Terms
    key: bytes

    def opens(self) -> bool:
        """Whether pymife finds the value that integer arithmetic gives."""
        gamma, entries = G1Point.from_compressed_bytes(self.ciphertexts[0][:48]), []
        for body in [self.ciphertexts[0][48:], *self.ciphertexts[1:]]:
            third = len(body) // 3
            a = [G1Point.from_compressed_bytes(body[k : k + 48]) for k in range(0, third, 48)]
            b = [
                G2Point.from_compressed_bytes(body[k : k + 96]) for k in range(third, 3 * third, 96)
            ]
            entries += [[*a[k : k + 2], *b[k : k + 2]] for k in range(0, len(a), 2)]
        matrix = [[0] * len(self.x) for _ in self.x]
        for j, k, coefficient in self.terms:
            matrix[j][k] += coefficient
        value = sum(c * self.x[j] * self.x[k] for j, k, c in self.terms)
        try:
            found: int = FeDDH.decrypt(
                SimpleNamespace(g1_gamma=gamma, c=entries),
                SimpleNamespace(n=len(self.x), F=GROUP),
                SimpleNamespace(g2f=G2Point.from_compressed_bytes(self.key), f=matrix),
                (value - MARGIN, value + MARGIN),
            )
        except Exception as error:
            if "not found in bounds" in str(error):
                return False
            raise
        return found == value


def ask(runner: str, request: Json) -> Json:
    done = subprocess.run([runner, "eval"], input=json.dumps(request).encode(), capture_output=True)
    answer: Json = json.loads(done.stdout)
    if "error" in answer:
        raise RuntimeError(answer)
    return answer


def strings(values: list[int]) -> list[str]:
    return [str(value) for value in values]


def draw(rng: random.Random, count: int, bound: int) -> list[int]:
    return [rng.randint(-bound, bound) for _ in range(count)]


def gradient(samples: int, weights: list[int], column: int) -> Terms:
    """The function vector of §3.6."""
    row = [*(-weight for weight in weights), 1]
    return [
        (column * samples + s, f * samples + s, c)
        for s in range(samples)
        for f, c in enumerate(row)
    ]


def bare(runner: str, rng: random.Random, inputs: list[list[int]], terms: Terms) -> Case:
    """Answers show a body in full only if its slot has at most three entries."""
    request = {
        "op": "sgp",
        "seed": rng.randbytes(32).hex(),
        "inputs": [strings(values) for values in inputs],
        "functions": [[[j, k, str(c)] for j, k, c in terms]],
        "bound": str(2**40),
    }
    answer = ask(runner, request)
    bodies = [bytes.fromhex(slot["ciphertext"]["hex"]) for slot in answer["slots"]]
    key = bytes.fromhex(answer["keys"][0]["key"]["hex"])
    return Case([value for values in inputs for value in values], bodies, terms, key)


def any_functions(runner: str, rng: random.Random) -> Iterator[Case]:
    for count in range(16):
        inputs = [draw(rng, length, 99) for length in rng.sample([0, 1, 2, 3], 3)]
        places = range(sum(map(len, inputs)))
        terms = [(rng.choice(places), rng.choice(places), c) for c in draw(rng, count, 9)]
        yield bare(runner, rng, inputs, terms)


def large(runner: str, rng: random.Random) -> Case:
    """One column's gradient on 24 rows by 30 columns, which fills 248 of the 257 slots."""
    inputs = [draw(rng, 3, 512) for _ in range(248)]
    return bare(runner, rng, inputs, gradient(24, draw(rng, 30, 1024), 7))


def iteration(runner: str, rng: random.Random) -> Iterator[Case]:
    """The messages that the real roles send, for four clients with one column each."""
    columns, weights = [draw(rng, 3, 999) for _ in range(5)], draw(rng, 4, 999)
    parties: list[Json] = [{"columns": [strings(column)]} for column in columns[:4]]
    parties[2]["labels"] = strings(columns[4])
    common = {"samples": 3, "rows": 3, "batch_seed": "0"}
    request = common | {
        "op": "iteration",
        "scheme": "sgp",
        "features": [1] * 4,
        "label_holder": 2,
        "bounds": dict.fromkeys(["data", "label", "weight"], "999"),
        "parties": parties,
        "weights": strings(weights),
        "iteration": "0",
        "seed": rng.randbytes(32).hex(),
    }
    sent = [bytes.fromhex(m["message"]["hex"]) for m in ask(runner, request)["transcript"]]
    ciphertexts = sorted((m for m in sent if m[3] == 2), key=lambda message: message[4])
    # A gradient is a sum over the rows, so their order in the batch does not change its value.
    x = [value for column in columns for value in column]
    for column, key in enumerate(m for m in sent if m[3] == 4):
        yield Case(x, [m[HEADER:] for m in ciphertexts], gradient(3, weights, column), key[HEADER:])


def main(runner: str) -> int:
    rng = random.Random(22)
    first, other = list(iteration(runner, rng)), next(iteration(runner, rng))
    cases = [*first, *any_functions(runner, rng), large(runner, rng)]
    sound = first[0]
    controls = {
        "another column's key": replace(sound, key=first[1].key),
        "another instance's Γ": replace(
            sound,
            ciphertexts=[
                other.ciphertexts[0][:48] + sound.ciphertexts[0][48:],
                *sound.ciphertexts[1:],
            ],
        ),
        "the transposed function": replace(sound, terms=[(k, j, c) for j, k, c in sound.terms]),
    }
    problems = [f"case {k} does not open" for k, case in enumerate(cases) if not case.opens()]
    problems += [f"{name} opens" for name, case in controls.items() if case.opens()]
    for problem in problems:
        print(problem)
    if not problems:
        print(f"pymife opened {len(cases)} keys of sgp, and none of {len(controls)} controls")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
