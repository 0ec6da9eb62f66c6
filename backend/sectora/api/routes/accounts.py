"""Logging in and out, and API tokens."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from sectora.api.dependencies import PASSWORD_TURN, TheCaller, TheDatabase, TheViewer
from sectora.api.guard import COOKIE
from sectora.store import credentials
from sectora.store.accounts import MAX_PASSWORD_LENGTH
from sectora.store.records import Name, NewToken, Token

router = APIRouter(tags=["accounts"])


class Session(BaseModel):
    """Who is asking."""

    login_required: bool = Field(description="False on loopback with no accounts")
    user: str | None = Field(description="Null when nobody is logged in")


class Login(BaseModel, extra="forbid"):
    """A user's name and password."""

    name: Name
    password: str = Field(max_length=MAX_PASSWORD_LENGTH, repr=False)


class TokenRequest(BaseModel, extra="forbid"):
    """What a token is for."""

    name: Name


@router.get("/session")
async def get_session(caller: TheCaller) -> Session:
    """Who you are, and whether this installation asks."""
    return Session(login_required=caller.login_required, user=caller.viewer.name if caller.viewer else None)


@router.post("/session", dependencies=[PASSWORD_TURN])
def log_in(request: Request, response: Response, database: TheDatabase, login: Login) -> Session:
    """Log in, and get a session cookie."""
    address = request.client.host if request.client else ""
    viewer, secret = credentials.log_in(database, login.name, login.password, address)
    secure = request.scope["scheme"] == "https" or request.headers.get("origin", "").startswith("https:")
    response.set_cookie(COOKIE, secret, credentials.SESSION_S, secure=secure, httponly=True, samesite="strict")
    return Session(login_required=True, user=viewer.name)


@router.delete("/session", status_code=204)
def log_out(request: Request, response: Response, database: TheDatabase) -> None:
    """End this session."""
    if secret := request.cookies.get(COOKIE):
        credentials.log_out(database, secret)
    response.delete_cookie(COOKIE, httponly=True, samesite="strict")


@router.get("/tokens")
def list_tokens(database: TheDatabase, viewer: TheViewer) -> list[Token]:
    """Your API tokens."""
    return credentials.tokens(database, viewer)


@router.post("/tokens", status_code=201)
def create_token(database: TheDatabase, viewer: TheViewer, token: TokenRequest) -> NewToken:
    """Make a token for a script. Its secret is shown only now."""
    return credentials.add_token(database, viewer, token.name)


@router.delete("/tokens/{token_id}", status_code=204)
def revoke_token(database: TheDatabase, viewer: TheViewer, token_id: str) -> None:
    """Revoke a token."""
    credentials.revoke_token(database, viewer, token_id)
