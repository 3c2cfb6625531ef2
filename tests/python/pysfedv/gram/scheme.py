"""§18.3: the scheme `gram`. Each algorithm takes the rows a block at a time."""

from ..encoding import Stream, derive
from ..layout import Matrix, Vector, dot
from .plan import triangle

MODULUS = 2**64


def words(stream: Stream, count: int) -> Vector:
    return stream.integers(count, 8)


def add(u: Vector, v: Vector) -> Vector:
    return [(a + b) % MODULUS for a, b in zip(u, v, strict=True)]


class Columns:
    """Columns of words, one from each stream, which go on from block to block."""

    def __init__(self, sources: list[tuple[bytes, int]], label: str) -> None:
        self.sources, self.label = sources, label
        self.streams = [Stream(seed, label, index) for seed, index in sources]

    def take(self, rows: int) -> Matrix:
        return [words(stream, rows) for stream in self.streams]


class Coins:
    """What seeds expand to, for some columns, each given as its owner's seed and its number."""

    def __init__(self, owned: list[tuple[bytes, int]], mask_seed: bytes, n: int) -> None:
        self.pads = Columns(owned, "gram/pad")
        self.masks = Columns([(mask_seed, f) for f in range(n)], "gram/mask")
        # Indexed [g][f], as t is.
        self.z = Columns(owned, "gram/tag").take(n)


class MasterKey:
    """Setup, and the one KeyGen."""

    def __init__(self, coins: bytes, widths: list[int]) -> None:
        self.widths, self.n = widths, sum(widths)
        self.seeds = [derive(coins, "gram/client", i) for i in range(len(widths))]
        self.mask_seed = derive(coins, "gram/masks", 0)
        self.coins = self.expand()
        self.sums = dict.fromkeys(triangle(self.n), 0)

    def expand(self) -> Coins:
        owners = [self.seeds[i] for i, width in enumerate(self.widths) for _ in range(width)]
        return Coins([(seed, g) for g, seed in enumerate(owners)], self.mask_seed, self.n)

    def encryption_key(self, client: int) -> tuple[bytes, bytes]:
        return self.seeds[client], self.mask_seed if self.widths[client] else bytes(32)

    def block(self, rows: int) -> Matrix:
        """p on the next rows."""
        r, m = self.coins.pads.take(rows), self.coins.masks.take(rows)
        for f, g in self.sums:
            self.sums[f, g] += dot(r[f], r[g])
        return list(map(add, r, m))

    def scalars(self, noise: Vector) -> Vector:
        """k, after the last block."""
        z, entries = self.coins.z, zip(self.sums.items(), noise, strict=True)
        return [(total - z[g][f] - z[f][g] + n) % MODULUS for ((f, g), total), n in entries]


class Encryptor:
    def __init__(self, key: tuple[bytes, bytes], own: range, n: int) -> None:
        seed, mask_seed = key
        self.coins = Coins([(seed, g) for g in own], mask_seed, n)
        self.tags = self.coins.z

    def block(self, x: Matrix, rows: int) -> Matrix:
        """e on the next rows. After the last block, `tags` is t."""
        e, masks = list(map(add, x, self.coins.pads.take(rows))), self.coins.masks.take(rows)
        shares = [[dot(m, column) for m in masks] for column in e]
        self.tags = list(map(add, self.tags, shares))
        return e


class Decryptor:
    def __init__(self, n: int) -> None:
        self.sums = dict.fromkeys(triangle(n), 0)

    def block(self, e: Matrix, p: Matrix) -> None:
        for f, g in self.sums:
            self.sums[f, g] += dot(e[f], e[g]) - dot(p[f], e[g]) - dot(e[f], p[g])

    def finish(self, t: Matrix, k: Vector) -> Vector:
        entries = zip(self.sums.items(), k, strict=True)
        residues = [(total + t[g][f] + t[f][g] + key) % MODULUS for ((f, g), total), key in entries]
        return [v - MODULUS if v >= MODULUS // 2 else v for v in residues]
