"""§16.4 and §16.7: a client's holding, the noise seed that its digest goes into, and its checks."""

import math
import struct
from dataclasses import dataclass
from fractions import Fraction

from .encoding import Table, derive, digest, little_endian
from .errors import require
from .gram.accounting import ONE, rho_units

MISSING = little_endian(0x7FF8000000000000, 64)

# The two ends of a number's range, or the spellings of a text's levels.
Range = tuple[float, float] | list[str]


@dataclass(frozen=True)
class Secrets:
    batch_seed: bytes
    id_key: bytes
    data_key: bytes


def le64(count: int) -> bytes:
    return little_endian(count, 64)


def binary64(value: float) -> bytes:
    return MISSING if math.isnan(value) else struct.pack("<d", value)


def encode_texts(texts: list[str]) -> bytes:
    return le64(len(texts)) + b"".join(le64(len(text.encode())) + text.encode() for text in texts)


def encode_range(public: Range) -> bytes:
    if isinstance(public, list):
        return encode_texts(public)
    return le64(0) + b"".join(map(binary64, public))


def holding(
    secrets: Secrets, names: list[str], rows: int, table: Table[float], ranges: list[Range] | None
) -> dict[str, object]:
    require(table.lengths() <= {rows}, "shape", "a column has the wrong length")
    require(len(names) in (0, rows), "shape", "not one id per row")
    ids, sources = encode_texts(names), len(table.columns)
    columns = table.columns if table.labels is None else [*table.columns, table.labels]
    values = b"".join(binary64(value) for column in columns for value in column)
    data = secrets.data_key + ids + secrets.batch_seed + le64(rows) + le64(sources) + values
    held: dict[str, object] = {
        "rows": rows,
        "features": sources,
        "labels": table.labels is not None,
        "id_digest": digest(b"SFedV/1 ids" + secrets.id_key + ids).hex() if names else None,
    }
    if ranges is not None:
        require(len(ranges) == len(columns), "shape", "not one range per column and label")
        encoded = b"".join(map(encode_range, ranges))
        data += encoded
        held["features"] = sum(len(r) if isinstance(r, list) else 1 for r in ranges[:sources])
        public = digest(b"SFedV/1 ranges" + secrets.data_key + ids + encoded)
        held["ranges"] = {"sources": sources, "digest": public.hex()}
    return held | {"data_digest": digest(b"SFedV/1 data" + data).hex()}


def spelling(value: Fraction) -> str:
    """A decimal with no exponent and no needless zero or point."""
    whole, part = divmod(int(value * ONE), ONE)
    return f"{whole}.{part:018}".rstrip("0").rstrip(".")


def noise_seed(
    key: bytes, epsilon: Fraction, delta: Fraction, weighted: bool, digests: list[bytes]
) -> bytes:
    # Called for its checks of the budget.
    rho_units(epsilon, delta)
    domain = "weighted-noise" if weighted else "noise"
    words = [domain, spelling(epsilon), spelling(delta), *(data.hex() for data in digests)]
    return derive(key, " ".join(words), 0)


def noise_commitment(seed: bytes) -> bytes:
    return derive(seed, "commitment", 0)


def key_digest(key: bytes, run: bytes) -> bytes:
    return derive(key, f"key-digest {run.hex()}", 0)
