"""The ClientApp: a client, or the TTP. It keeps nothing but what is in its folder."""

from collections.abc import Mapping

from flwr.app import Context, Message
from flwr.app import Error as Refusal
from flwr.clientapp import ClientApp

from .. import _native
from .._flags import as_flags
from .._messages import Error, diverted_to
from ._wire import FAILED, LOG, NO_PARTY, pack, unpack

client_app = ClientApp()


def _answer(config: Mapping[str, object], request: bytes) -> bytes:
    folder = str(config["folder"])
    if "data" not in config:
        LOG.info("the node config has no `data`, so this node answers as the TTP")
        return _native.answer_as_ttp(folder, request)
    known = _native.client_flags()
    if others := sorted(config.keys() - {"folder", *known}):
        LOG.warning("sfedv ignores %s in the node config", ", ".join(others))
    given = {name: str(config[name]) for name in known if name in config}
    # This flag alone takes no value.
    switches = ["--no-header"] if given.pop("no-header", "").lower() == "true" else []
    flags = as_flags(given) + switches
    return _native.answer_as_client(folder, flags, request)


@client_app.train()
def respond(message: Message, context: Context) -> Message:
    """Answers one request. Only the node's own config says what is read, and how."""
    config = context.node_config
    if "folder" not in config:
        return Message(Refusal(NO_PARTY, "its node config has no `folder`"), reply_to=message)
    try:
        with diverted_to(LOG):
            return Message(pack(_answer(config, unpack(message))), reply_to=message)
    # Flower would send an exception's text to the server, and a client's may quote its file.
    except Exception as cause:
        LOG.error("%s", cause, exc_info=not isinstance(cause, Error))
        is_ttps = isinstance(cause, Error) and cause.error_class == "stopped"
        is_public = is_ttps and "data" not in config
        reason = str(cause) if is_public else "it refused, and its own log says why"
        return Message(Refusal(FAILED, reason), reply_to=message)
