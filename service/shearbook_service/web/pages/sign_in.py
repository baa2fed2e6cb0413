"""Signing in, with a key or a one-time link, and signing out."""

from litestar import get, post
from litestar.params import FromPath

from shearbook_service.web import cookies
from shearbook_service.web.addresses import own_or_home
from shearbook_service.web.visit import OPEN, Answer, Visit, Visiting
from shearbook_store.access import sign_ins
from shearbook_store.access.actor import Actor


@get("/sign-in", opt=OPEN)
async def ask_for_a_key(visit: Visiting) -> Answer:
    return visit.page("sign_in.html", next=visit.query.get("next", ""), error=None)


@post("/sign-in", opt=OPEN)
async def sign_in(visit: Visiting) -> Answer:
    if actor := await visit.backend.authenticate(visit.text("key")):
        return await _start(visit, actor)
    error = "This key is unknown, revoked or expired. A key starts with sbk_."
    return visit.page("sign_in.html", status=403, next=visit.text("next"), error=error)


@get("/sign-in/{link:str}", opt=OPEN)
async def offer_link(visit: Visiting, link: FromPath[str]) -> Answer:
    """Only the button spends it, so a link survives the preview that a chat program fetches."""
    return _link_page(visit, await visit.backend.run(sign_ins.holder, link, "link"))


@post("/sign-in/{link:str}", opt=OPEN)
async def follow_link(visit: Visiting, link: FromPath[str]) -> Answer:
    actor = await visit.backend.run(sign_ins.spend_link, link)
    return await _start(visit, actor) if actor else _link_page(visit, None)


@post("/sign-out")
async def sign_out(visit: Visiting) -> Answer:
    await visit.backend.run(sign_ins.end, visit.secret)
    answer = visit.redirect("/sign-in")
    answer.set_cookie(cookies.removal(visit.request.scope, cookies.SIGN_IN))
    return answer


def _link_page(visit: Visit, holder: Actor | None) -> Answer:
    return visit.page("sign_in_link.html", status=200 if holder else 410, holder=holder)


async def _start(visit: Visit, actor: Actor) -> Answer:
    if earlier := visit.request.cookies.get(cookies.SIGN_IN):
        await visit.backend.run(sign_ins.end, earlier)
    token, seconds = await visit.backend.run(sign_ins.start, actor.key_id), sign_ins.LIFE.total_seconds()
    answer = visit.redirect(own_or_home(visit.text("next")))
    answer.set_cookie(cookies.cookie(visit.request.scope, cookies.SIGN_IN, token, int(seconds)))
    return answer


routes = [ask_for_a_key, sign_in, offer_link, follow_link, sign_out]
