"""Connecting to PostgreSQL, directly or through a pooler."""

import re
from typing import Any
from urllib.parse import unquote

import sqlalchemy as sa

from hypercoord.settings import SettingError, variable

_DEFAULTS = {
    # These end a wait on a host that has gone without a word.
    "connect_timeout": "2",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "tcp_user_timeout": "30000",
    # Without it, text from a SQL_ASCII database comes as bytes.
    "client_encoding": "utf8",
}
_AROUND_HOSTS = re.compile(r"([^:]*://(?:[^:/]*(?::[^@]*)?@)?)([^/?]*)(.*)", re.DOTALL)
_HOST = re.compile(r"(?:\[([^]]*)]|([^:]*))(?::([0-9]*))?")


def _read_url(text: str) -> sa.URL:
    """SQLAlchemy's reading, and psql's of `host:port,host:port` and of an encoded socket folder."""
    # After an unencoded @, the rest of a password would be taken for the host, and be logged.
    if re.search(r"@.*@|\?.*=.*@", text, re.DOTALL):
        raise ValueError
    parts = _AROUND_HOSTS.fullmatch(text)
    if parts is None or not re.search(r"%|:.*,|,\[", parts[2]):
        return sa.make_url(text)
    hosts, ports = [], []
    for place in parts[2].split(","):
        if (found := _HOST.fullmatch(place)) is None:
            raise ValueError
        hosts.append(unquote(found[1] or found[2] or ""))
        ports.append(found[3] or "")
    url = sa.make_url(parts[1] + parts[3])
    places = {"host": ",".join(hosts)} | ({"port": ",".join(ports)} if any(ports) else {})
    return url.set(query={**places, **url.query})


def create_engine(address: str, serving: bool, **pool: Any) -> sa.Engine:
    """An engine. One that serves spends no round trip on a transaction or a ping."""
    url = _read_url(address)
    try:
        import psycopg
    except ImportError:
        raise SettingError(
            f"{variable('database_url')} names PostgreSQL, whose driver is missing. "
            "Install hypercoord with its `postgresql` extra."
        ) from None
    url = url.set(drivername="postgresql+psycopg", query={**_DEFAULTS, **url.query})
    manner: dict[str, Any] = (
        {"isolation_level": "AUTOCOMMIT"} if serving else {"pool_pre_ping": True}
    )
    engine = sa.create_engine(
        url,
        # A pooler gives each transaction any server connection, so nothing is prepared on one.
        connect_args={"prepare_threshold": None},
        **manner,
        **pool,
    )
    options = engine.dialect.create_connect_args(url)[1]
    options.pop("context", None)
    if not all(0 <= int(port or 0) < 2**16 for port in str(options.get("port", "")).split(",")):
        raise ValueError
    try:
        # An option that the driver does not know would show only when it connects.
        psycopg.conninfo.make_conninfo(**options)
    except psycopg.Error:
        raise ValueError from None
    return engine
