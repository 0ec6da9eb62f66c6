"""Serving the built front end."""

import os
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Receive, Scope, Send

# SECTORA_PAGE names another build, for those who work on the page.
FOLDER = Path(os.environ.get("SECTORA_PAGE") or Path(__file__).parent / "page")


class PageFiles(StaticFiles):
    """The page's files, and index.html for any other path outside /api, as the page reads its view from the URL."""

    def __init__(self) -> None:
        super().__init__(directory=FOLDER, check_dir=False)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or f"{scope['path']}/".startswith("/api/"):
            raise HTTPException(404, "The API has no such route.")
        if not (FOLDER / "index.html").exists():
            raise HTTPException(404, "The page has not been built. Run scripts/start.")
        await super().__call__(scope, receive, send)

    async def get_response(self, path: str, scope: Scope) -> Response:
        is_asset = path.startswith("assets/")  # Their names hold a digest of their content.
        try:
            response = await super().get_response(path, scope)
        except HTTPException as error:
            if error.status_code != 404 or is_asset:
                raise
            response = await super().get_response("index.html", scope)
        response.headers["Cache-Control"] = "max-age=31536000, immutable" if is_asset else "no-cache"
        return response
