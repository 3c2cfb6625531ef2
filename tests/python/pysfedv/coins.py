"""§4.4: the one source of fresh coins, for training and for the operations of §23."""

import secrets


def fresh_seed() -> bytes:
    return secrets.token_bytes(32)
