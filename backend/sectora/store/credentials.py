"""Logging in, and the sessions and tokens that stand for a user afterwards."""

import hashlib
import secrets
from collections.abc import Iterable
from datetime import UTC, datetime
from functools import cache

from argon2.exceptions import VerificationError
from sqlalchemy import bindparam, delete, or_, select
from sqlalchemy.orm import Session

from sectora.messages import Message
from sectora.store.access import Viewer
from sectora.store.accounts import HASHER, canonical
from sectora.store.database import Clock, Database, now
from sectora.store.errors import ConflictError, LimitError, LoginError, NotFoundError
from sectora.store.records import NewToken, Token
from sectora.store.tables import CredentialKind, CredentialRow, LoginAttemptRow, UserRow, new_id

SESSION_S = 14 * 86_400
THROTTLE_S = 300
# Failures allowed in that time. The pair's limit is the lowest, so that one address cannot lock a user out.
MAX_PER_PAIR = 5
MAX_PER_ADDRESS = 30
MAX_PER_NAME = 50
MAX_TOKENS = 100  # For each user.

_IS_CURRENT = or_(CredentialRow.expires_at.is_(None), CredentialRow.expires_at > Clock())
_HOLDERS = (
    select(CredentialRow.digest, UserRow.id, UserRow.name)
    .join_from(CredentialRow, UserRow)
    .where(CredentialRow.digest.in_(bindparam("digests")), _IS_CURRENT)
)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@cache
def _decoy_hash() -> str:
    return HASHER.hash(secrets.token_hex())


def _issue(session: Session, user_id: str, kind: CredentialKind, name: str) -> NewToken:
    moment = now(session)
    secret = f"sectora_{secrets.token_urlsafe(32)}"
    credential = CredentialRow(
        id=new_id(),
        user_id=user_id,
        kind=kind,
        name=name,
        digest=_digest(secret),
        created_at=moment,
        expires_at=moment + SESSION_S if kind == "session" else None,
    )
    session.add(credential)
    return NewToken(id=credential.id, name=name, created_at=datetime.fromtimestamp(moment, UTC), secret=secret)


def _count_attempt(database: Database, name: str, address: str) -> None:
    """Count an attempt as failed before checking it, so that guesses sent together are throttled too."""
    with database.write() as session:
        moment = now(session)
        session.execute(delete(LoginAttemptRow).where(LoginAttemptRow.created_at < moment - THROTTLE_S))
        compared = (LoginAttemptRow.name == name, LoginAttemptRow.address == address)
        matches = session.execute(select(*compared).where(or_(*compared))).all()
        if (
            sum(same_name and same_address for same_name, same_address in matches) >= MAX_PER_PAIR
            or sum(same_address for _, same_address in matches) >= MAX_PER_ADDRESS
            or sum(same_name for same_name, _ in matches) >= MAX_PER_NAME
        ):
            raise LimitError(Message("service.throttled", minutes=THROTTLE_S // 60))
        session.add(LoginAttemptRow(name=name, address=address, created_at=moment))


def log_in(database: Database, name: str, password: str, address: str) -> tuple[Viewer, str]:
    """Check a password, and give the user with the secret of a new session."""
    name = canonical(name)
    _count_attempt(database, name, address)
    refusal = LoginError(Message("service.wrong_password"))
    with database.read() as session:
        password_hash = session.scalar(select(UserRow.password_hash).filter_by(name=name))
    try:
        # An unknown name takes as long as a known one.
        HASHER.verify(password_hash or _decoy_hash(), password)
    except VerificationError:
        raise refusal from None
    with database.write() as session:
        user = session.scalar(select(UserRow).filter_by(name=name, password_hash=password_hash).with_for_update())
        if user is None:
            raise refusal
        session.execute(delete(LoginAttemptRow).filter_by(name=name, address=address))
        session.execute(delete(CredentialRow).where(CredentialRow.expires_at < now(session)))
        return Viewer(user.id, user.name), _issue(session, user.id, "session", "").secret


def log_out(database: Database, secret: str) -> None:
    with database.write() as session:
        session.execute(delete(CredentialRow).filter_by(digest=_digest(secret), kind="session"))


def identify_all(database: Database, presented: Iterable[str]) -> dict[str, Viewer]:
    """The user that each session or token stands for. Those that stand for nobody are left out."""
    by_digest = {_digest(secret): secret for secret in presented}
    rows = database.glance(_HOLDERS, digests=list(by_digest)) if by_digest else []
    return {by_digest[row["digest"]]: Viewer(row["id"], row["name"]) for row in rows}


def tokens(database: Database, viewer: Viewer) -> list[Token]:
    """A user's tokens, the newest first."""
    with database.read() as session:
        query = select(CredentialRow).filter_by(user_id=viewer.id, kind="token")
        rows = session.scalars(query.order_by(CredentialRow.created_at.desc()))
        return [Token.model_validate(row, from_attributes=True) for row in rows]


def add_token(database: Database, viewer: Viewer, name: str) -> NewToken:
    """Make a token that acts as the user until it is revoked."""
    if viewer.id is None:
        raise ConflictError(Message("service.no_token_needed"))
    if len(tokens(database, viewer)) >= MAX_TOKENS:
        raise ConflictError(Message("service.token_limit", limit=MAX_TOKENS))
    with database.write() as session:
        return _issue(session, viewer.id, "token", name)


def revoke_token(database: Database, viewer: Viewer, token_id: str) -> None:
    with database.write() as session:
        token = session.scalar(select(CredentialRow).filter_by(id=token_id, user_id=viewer.id, kind="token"))
        if token is None:
            raise NotFoundError(Message("service.no_token"))
        session.delete(token)
