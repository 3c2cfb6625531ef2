"""§5.2 and §6.3: the scheme `one-time`."""

from .encoding import Stream, derive, little_endian
from .equations import Function, evaluate
from .errors import MAX_CLIENTS, MAX_COLUMNS, MAX_ENTRIES, require
from .layout import Vector, dot, join
from .scheme import KeyGen, check_terms
from .wire import Body, Fields, Item, Kind

MODULUS = 2**128


class Pads:
    """What one encryption key expands to."""

    def __init__(self, key: Body, length: int, keys: int) -> None:
        self.seed = little_endian(key.numbers[0], 256)
        self.r = Stream(self.seed, "one-time/pad", 0).words(length)
        masks = [Stream(self.seed, "one-time/mask", q).words(1 + length) for q in range(keys)]
        self.z = [mask[0] for mask in masks]
        self.s = [mask[1:] for mask in masks]


class MasterKey:
    def __init__(self, pads: list[Pads]) -> None:
        self.pads = pads
        self.r = join([slot.r for slot in pads])
        self.issued = 0

    def key_gen(self, function: Function) -> Body:
        check_terms(function, len(self.r))
        q = self.issued
        require(q < len(self.pads[0].z), "reuse", "every key has been issued")
        self.issued += 1
        k = join([slot.s[q] for slot in self.pads])
        for alpha, beta, c in function:
            k[alpha] -= c * self.r[beta]
            k[beta] -= c * self.r[alpha]
        kappa = evaluate(function, self.r) + sum(slot.z[q] for slot in self.pads)
        return Body([word % MODULUS for word in [*k, kappa]])


class OneTime:
    number = 1

    def __init__(self, lengths: list[int], keys: int) -> None:
        require(sum(lengths) > 0 and keys > 0, "shape", "no entries or no keys")
        require(len(lengths) <= MAX_CLIENTS + 1, "limit", "too many slots")
        require(sum(lengths) <= MAX_ENTRIES, "limit", "too many entries")
        require(keys <= MAX_COLUMNS, "limit", "too many keys")
        self.lengths, self.keys = lengths, keys

    def fields(self, kind: Kind, index: int) -> Fields:
        if kind is Kind.ENCRYPTION_KEY:
            return [(1, Item.SEED)]
        if kind is Kind.CIPHERTEXT:
            return [(self.lengths[index] + self.keys, Item.WORD)]
        return [(sum(self.lengths) + 1, Item.WORD)]

    def expand(self, slot: int, key: Body) -> Pads:
        return Pads(key, self.lengths[slot], self.keys)

    def setup(self, coins: bytes) -> tuple[list[Body], KeyGen]:
        seeds = [derive(coins, "one-time/slot", i) for i in range(len(self.lengths))]
        keys = [Body([int.from_bytes(seed, "little")]) for seed in seeds]
        return keys, MasterKey([self.expand(i, key) for i, key in enumerate(keys)]).key_gen

    def encrypt(self, slot: int, key: Body, x: Vector, coins: bytes) -> Body:
        pads = self.expand(slot, key)
        e = [value + r for value, r in zip(x, pads.r, strict=True)]
        t = [dot(e, s) + z for s, z in zip(pads.s, pads.z, strict=True)]
        return Body([word % MODULUS for word in e + t])

    def decrypt(self, texts: list[Body], q: int, key: Body, function: Function, bound: int) -> int:
        e = join([text.numbers[: -self.keys] for text in texts])
        t = sum(text.numbers[q - self.keys] for text in texts)
        *k, kappa = key.numbers
        residue = (evaluate(function, e) + dot(e, k) + kappa - t) % MODULUS
        value = residue - MODULUS if residue >= MODULUS // 2 else residue
        require(abs(value) <= bound, "decryption", "the result is past its bound")
        return value
