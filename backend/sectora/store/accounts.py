"""Users and their passwords, as an administrator manages them."""

import re

from argon2 import PasswordHasher
from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from sectora.errors import InputError
from sectora.store.database import Database, now
from sectora.store.errors import ConflictError, NotFoundError
from sectora.store.tables import CredentialRow, LoginAttemptRow, NetworkRow, StudyRow, UserRow

MIN_PASSWORD_LENGTH = 8
MAX_PASSWORD_LENGTH = 1024
HASHER = PasswordHasher()
_ANY_USER = select(UserRow.id).limit(1)


def canonical(name: str) -> str:
    """Names are the same in any letter case."""
    return name.strip().lower()


def _hash(password: str) -> str:
    if not MIN_PASSWORD_LENGTH <= len(password) <= MAX_PASSWORD_LENGTH:
        raise InputError(f"A password needs {MIN_PASSWORD_LENGTH} to {MAX_PASSWORD_LENGTH} characters.")
    return HASHER.hash(password)


def _user(session: Session, name: str) -> UserRow:
    user = session.scalar(select(UserRow).filter_by(name=canonical(name)).with_for_update())
    if user is None:
        raise NotFoundError(f"There is no user called {name}.")
    return user


def exist(database: Database) -> bool:
    """Whether there is any account."""
    return bool(database.glance(_ANY_USER))


def listed(database: Database) -> list[tuple[UserRow, int]]:
    """All accounts by name, each with its number of networks."""
    with database.read() as session:
        query = select(UserRow, func.count(NetworkRow.id)).outerjoin(NetworkRow).group_by(UserRow.id)
        return [(user, owned) for user, owned in session.execute(query.order_by(UserRow.name))]


def add(database: Database, name: str, password: str) -> None:
    """Create an account. The first one takes over whatever was made without a login."""
    name = canonical(name)
    if not re.fullmatch(r"\w[\w.@+-]{0,99}", name):
        raise InputError("A user's name is up to 100 letters, digits and the signs _ . @ + -, with no spaces.")
    password_hash = _hash(password)
    with database.write() as session:
        if session.scalar(select(UserRow.id).filter_by(name=name)):
            raise ConflictError(f"There is already a user called {name}.")
        user = UserRow(name=name, password_hash=password_hash, created_at=now(session))
        session.add(user)
        session.flush()
        unowned = select(NetworkRow.id).filter_by(owner_id=None)
        session.execute(update(StudyRow).where(StudyRow.network_id.in_(unowned)).values(owner_id=user.id))
        session.execute(update(NetworkRow).filter_by(owner_id=None).values(owner_id=user.id))


def set_password(database: Database, name: str, password: str) -> None:
    """Change a password. That ends the user's sessions, revokes their tokens and lifts the throttle."""
    password_hash = _hash(password)
    with database.write() as session:
        user = _user(session, name)
        user.password_hash = password_hash
        session.execute(delete(CredentialRow).filter_by(user_id=user.id))
        session.execute(delete(LoginAttemptRow).filter_by(name=user.name))


def remove(database: Database, name: str, heir: str | None) -> None:
    """Delete an account. Its networks go to `heir`; those of the last account need none."""
    with database.write() as session:
        user = _user(session, name)
        heir_id = None if heir is None else _user(session, heir).id
        if heir_id == user.id:
            raise InputError("The networks must go to another user.")
        owns = session.scalar(select(NetworkRow.id).filter_by(owner_id=user.id).limit(1))
        if owns and heir is None and session.scalar(select(UserRow.id).where(UserRow.id != user.id).limit(1)):
            raise ConflictError(f"{user.name} owns networks. Say who gets them, with --give-to.")
        session.execute(update(NetworkRow).filter_by(owner_id=user.id).values(owner_id=heir_id))
        session.delete(user)
